/** Conveniences for the design forms. Each form also works without them. */

import "./option-rows.js";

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

showWhatMatters();
document.addEventListener("change", showWhatMatters);
addEventListener("pageshow", showWhatMatters);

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
