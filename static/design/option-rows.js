/** Adding, moving and removing a question's options. A row holds its own code and ticks. */

/** @type {(row: Element) => HTMLInputElement} */
const textOf = (row) => /** @type {HTMLInputElement} */ (row.querySelector("[name=option-text]"));

/** @param {Element} list */
function editRows(list) {
  const field = /** @type {HTMLElement} */ (list.parentElement);
  for (const part of field.querySelectorAll("[data-needs-script]")) part.removeAttribute("hidden");
  const pattern = list.children[0].cloneNode(true);
  let added = 0;

  /** @type {(after: Element | null) => Element} */
  function addRow(after) {
    const row = /** @type {Element} */ (pattern.cloneNode(true));
    do added += 1;
    while (list.querySelector(`[name=option-id][value=new-${added}]`));
    for (const input of row.querySelectorAll("input")) {
      input.setAttribute("value", input.type === "text" ? "" : `new-${added}`);
      input.checked = false;
    }
    textOf(row).value = "";
    return list.insertBefore(row, after?.nextSibling ?? null);
  }

  /** @param {HTMLElement} focused */
  function changed(focused) {
    [...list.children].forEach((row, at) => {
      row.setAttribute("aria-label", `Row ${at + 1}`);
      textOf(row).setAttribute("aria-label", `Option ${at + 1}`);
    });
    focused.focus();
    list.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** @type {(row: Element) => Element} */
  function emptyRowAfter(row) {
    const next = row.nextElementSibling;
    return next && !textOf(next).value ? next : addRow(row);
  }

  field.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLElement && target.dataset.row)) return;
    const row = target.closest("[role=group]");
    if (!row) return changed(textOf(addRow(null)));
    if (target.dataset.row === "remove") {
      const neighbour = row.nextElementSibling ?? row.previousElementSibling ?? addRow(row);
      row.remove();
      return changed(textOf(neighbour));
    }
    if (target.dataset.row === "up") row.previousElementSibling?.before(row);
    else row.nextElementSibling?.after(row);
    changed(target);
  });

  field.addEventListener("keydown", (event) => {
    const { target } = event;
    if (event.key !== "Enter" || event.isComposing) return;
    if (!(target instanceof HTMLInputElement && target.name === "option-text")) return;
    event.preventDefault();
    changed(textOf(emptyRowAfter(/** @type {Element} */ (target.closest("[role=group]")))));
  });

  // A list that is pasted fills a row for each line.
  field.addEventListener("paste", (event) => {
    const pasted = event.clipboardData?.getData("text") ?? "";
    const [first, ...rest] = pasted.split(/[\r\n]+/).flatMap((line) => line.trim() || []);
    /** @type {Element | null} */
    let row = /** @type {Element} */ (event.target).closest("[role=group]");
    if (!row || !rest.length) return;
    event.preventDefault();
    textOf(row).value = first;
    for (const line of rest) {
      row = emptyRowAfter(row);
      textOf(row).value = line;
    }
    changed(textOf(row));
  });
}

for (const list of document.querySelectorAll(".option-rows")) editRows(list);
