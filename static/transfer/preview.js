/** Shows how the server would read a chosen table, by sending its form ahead as a trial. */

const NO_PREVIEW = "There is no preview just now. The file is still checked when you send it.";
const NOT_AGREED = "Nothing was saved. Tick the box if this is right, and press again.";

for (const upload of document.querySelectorAll(".table-upload")) {
  const chooser = upload.querySelector("input");
  const status = upload.querySelector("[data-status]");
  const preview = upload.querySelector("[data-preview]");
  if (chooser?.form && status && preview) watch(chooser.form, chooser, status, preview);
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLInputElement} chooser
 * @param {Element} status
 * @param {Element} preview
 */
function watch(form, chooser, status, preview) {
  let latest = new AbortController();
  let fileName = chooser.files?.[0]?.name;
  /** @type {SubmitEvent | null} A press that came while the preview was being made. */
  let waiting = null;

  async function refresh() {
    waiting = null;
    await redraw();
    if (!preview.hasAttribute("aria-busy")) pressAgain();
  }

  function pressAgain() {
    const press = waiting;
    waiting = null;
    // Safari 15 has no `requestSubmit`. Enter in a field presses the first button, so there is one.
    press?.submitter?.click();
  }

  async function redraw() {
    latest.abort();
    latest = new AbortController();
    const { signal } = latest;
    status.classList.remove("visually-hidden");
    status.textContent = "";
    if (!chooser.files?.length || !chooser.validity.valid) {
      preview.replaceChildren();
      preview.removeAttribute("aria-busy");
      return;
    }
    status.textContent = "Reading the file…";
    preview.setAttribute("aria-busy", "true");
    const html = await trial(form, chooser, signal);
    if (signal.aborted) return;
    preview.removeAttribute("aria-busy");
    if (html === null) {
      status.textContent = NO_PREVIEW;
      for (const stale of preview.querySelectorAll(".notice, .table")) stale.remove();
      return;
    }
    show(preview, html);
    status.classList.add("visually-hidden");
    status.textContent =
      preview.querySelector("[data-verdict]")?.getAttribute("data-verdict") ?? "";
  }

  // On the window, so that the size of the file has been checked by then.
  addEventListener("change", ({ target }) => {
    if (!(target instanceof Element) || !form.contains(target)) return;
    if (target.matches("[data-agreement]")) {
      preview.querySelector("[role=alert]")?.remove();
      return;
    }
    if (target === chooser) {
      // A corrected file keeps the matches that were made by hand, and another file does not.
      if (chooser.files?.[0]?.name !== fileName) preview.replaceChildren();
      fileName = chooser.files?.[0]?.name;
    }
    const affects = target.closest("[data-affects-reading]") !== null;
    if (target === chooser || preview.contains(target) || affects) refresh();
  });
  // A browser would not report the same file being chosen again, though it has been corrected.
  chooser.addEventListener("click", () => {
    chooser.value = "";
  });
  chooser.addEventListener("cancel", refresh);
  // Enter would send the form before its sender has seen what the codes do.
  preview.addEventListener("keydown", (event) => {
    if (!(event instanceof KeyboardEvent) || event.key !== "Enter") return;
    if (!(event.target instanceof Element) || !event.target.matches("[data-codes]")) return;
    event.preventDefault();
    refresh();
  });
  // The server would refuse it too, and its reply would lose the file and the matches.
  form.addEventListener("submit", (event) => {
    const obstacle = preview.querySelector(".error, [data-agreement]:not(:checked)");
    if (preview.hasAttribute("aria-busy")) waiting = event;
    else if (obstacle instanceof HTMLElement && obstacle.offsetParent) pointOut(obstacle);
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
}

/** @param {HTMLElement} obstacle An error, or the box that is to be ticked. */
function pointOut(obstacle) {
  const label = obstacle.closest("label");
  if (label && !label.parentElement?.querySelector("[role=alert]")) {
    const alert = document.createElement("strong");
    alert.setAttribute("role", "alert");
    alert.textContent = NOT_AGREED;
    label.after(alert);
  }
  obstacle.focus();
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLInputElement} chooser
 * @param {AbortSignal} signal
 * @returns {Promise<string | null>}
 */
async function trial(form, chooser, signal) {
  const body = new FormData(form);
  const button = form.querySelector("button");
  if (button?.name) body.set(button.name, button.value);
  body.set("preview", chooser.name);
  try {
    const address = form.getAttribute("action") ?? location.href;
    const reply = await fetch(address, { method: "POST", body, signal, redirect: "manual" });
    return reply.headers.has("Table-Preview") ? await reply.text() : null;
  } catch {
    return null;
  }
}

/**
 * Keeps open what was open, the focus where it was, and the codes that are being typed.
 * @param {Element} preview
 * @param {string} html
 */
function show(preview, html) {
  const focused = preview.querySelector(":is(select, input):focus")?.getAttribute("name");
  const open = [...preview.querySelectorAll("details")].filter((each) => each.open);
  const codes = preview.querySelector("[data-codes]:focus");
  preview.innerHTML = html;
  if (codes) preview.querySelector("[data-codes]")?.replaceWith(codes);
  for (const details of preview.querySelectorAll("details")) {
    details.open ||= open.some((each) => each.dataset.part === details.dataset.part);
  }
  for (const control of preview.querySelectorAll("select, input")) {
    if (control instanceof HTMLElement && control.getAttribute("name") === focused) control.focus();
  }
}
