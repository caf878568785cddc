/** Conveniences for the design forms. Each form also works without them. */

/** Show what has `data-when="name:one,other"` only while that field has one of those values. */
function showWhatMatters() {
  for (const part of document.querySelectorAll("[data-when]")) {
    const [name, values] = (part.getAttribute("data-when") ?? "").split(":");
    const field = part.closest("form")?.elements.namedItem(name);
    if (field && "value" in field) {
      part.toggleAttribute("hidden", !values.split(",").includes(String(field.value)));
    }
  }
}

/**
 * Keep the ticks that pick among a question's options in step with the options as they are typed.
 * @param {HTMLTextAreaElement} options
 * @param {string} name
 * @param {"checkbox" | "radio"} type
 */
function followOptions(options, name, type) {
  const list = document.getElementById(`id_${name}`);
  if (!list) return;
  options.addEventListener("input", () => {
    const texts = options.value.split("\n").flatMap((text) => text.trim() || []);
    const before = [...list.querySelectorAll("input")].map((input) => ({
      text: input.parentElement?.textContent?.trim(),
      checked: input.checked,
    }));
    const labels = texts.map((text, at) => {
      // A tick follows its words if they move, and keeps its place if they are being retyped.
      const retyped = before.length === texts.length ? before[at] : undefined;
      const checked = (before.find((old) => old.text === text) ?? retyped)?.checked ?? false;
      const input = Object.assign(document.createElement("input"), { type, name, checked });
      input.value = String(at + 1);
      const label = document.createElement("label");
      label.append(input, text);
      return label;
    });
    list.replaceChildren(...labels);
  });
}

showWhatMatters();
document.addEventListener("change", showWhatMatters);
addEventListener("pageshow", showWhatMatters);

const options = document.getElementById("id_options");
if (options instanceof HTMLTextAreaElement) {
  followOptions(options, "ineligible", "checkbox");
  followOptions(options, "correct", "radio");
}

const editor = document.querySelector("form[data-unsaved]");
let unsaved = !!editor?.querySelector("[role=alert]");
editor?.addEventListener("input", () => {
  unsaved = true;
});
editor?.addEventListener("submit", () => {
  unsaved = false;
});
addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});
