/** The little behaviour that staff pages share. */

document.addEventListener("click", (event) => {
  const button = event.target instanceof Element && event.target.closest("[data-copy]");
  const field = button && document.getElementById(button.getAttribute("data-copy") ?? "");
  if (!button || !(field instanceof HTMLInputElement)) return;
  field.select();
  // navigator.clipboard does not exist on plain HTTP.
  if (document.execCommand("copy")) button.textContent = "Copied";
});

const DOUBLE_TAP_MS = 1500;
/** @type {WeakMap<EventTarget, number>} */
const submittedAt = new WeakMap();

// A double tap on a button such as "Start an interview" must not do it twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!(form instanceof HTMLFormElement) || form.getAttribute("method") !== "post") return;
  if (event.timeStamp - (submittedAt.get(form) ?? -Infinity) < DOUBLE_TAP_MS) {
    event.preventDefault();
  } else {
    submittedAt.set(form, event.timeStamp);
  }
});
