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
const SLOW_REPLY_MS = 20_000;
/** @type {WeakMap<EventTarget, {at: number, sent: string}>} */
const lastPress = new WeakMap();

// The server does nothing twice. But a second press would make the browser drop the first reply,
// which may be the only one to show a link or a code.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!(form instanceof HTMLFormElement) || form.getAttribute("method") !== "post") return;
  if (event.defaultPrevented && form.elements.namedItem("form_ticket")) return;
  const data = new FormData(form);
  const values = [...data].map(([name, x]) => [name, x instanceof File ? x.name : x]);
  const sent = JSON.stringify([values, event.submitter?.outerHTML]);
  const last = lastPress.get(form);
  const wait = data.has("form_ticket") && last?.sent === sent ? SLOW_REPLY_MS : DOUBLE_TAP_MS;
  form.querySelector("[data-sent-already]")?.remove();
  if (last && event.timeStamp - last.at < wait) {
    event.preventDefault();
    if (wait === SLOW_REPLY_MS) saySentAlready(form);
  } else lastPress.set(form, { at: event.timeStamp, sent });
});

/**
 * A download leaves the page as it was, so the first press may seem to have done nothing.
 * @param {HTMLFormElement} form
 */
function saySentAlready(form) {
  const notice = document.createElement("p");
  notice.className = "notice";
  notice.setAttribute("role", "alert");
  notice.setAttribute("data-sent-already", "");
  notice.textContent =
    "That has been sent already. If it makes a file, look in your downloads. " +
    `If nothing comes, press again in ${SLOW_REPLY_MS / 1000} seconds.`;
  form.append(notice);
  notice.scrollIntoView({ block: "nearest" });
}

// Back may bring a page out of the browser's memory, as it was when it was left.
addEventListener("pageshow", () => document.querySelector("[data-sent-already]")?.remove());

// A form that htmx leaves on the page may be sent again, once its reply has come.
document.addEventListener("htmx:afterRequest", (event) => {
  const { successful, xhr, requestConfig } = /** @type {CustomEvent} */ (event).detail;
  const fields = successful && requestConfig.elt.closest("form")?.elements;
  if (!fields?.form_ticket || requestConfig.verb !== "post") return;
  fields.form_ticket.value = crypto.getRandomValues(new Uint32Array(4)).join("-");
  fields.form_shown.value = xhr.getResponseHeader("Form-Shown") ?? fields.form_shown.value;
});

// A form or its button may ask first. Captured, so that a refusal is not counted as a first tap.
document.addEventListener(
  "submit",
  (event) => {
    const source = event.submitter ?? event.target;
    const question = source instanceof Element && source.closest("[data-confirm]");
    if (question && !confirm(question.getAttribute("data-confirm") ?? "")) {
      event.preventDefault();
      event.stopPropagation();
    }
  },
  true,
);

const MAX_UPLOAD_MB = 200;

// The server refuses a larger upload unread, which browsers report only as a broken connection.
document.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.files) return;
  const bytes = [...target.files].reduce((sum, file) => sum + file.size, 0);
  const tooLarge = bytes > MAX_UPLOAD_MB * 2 ** 20;
  target.setCustomValidity(tooLarge ? `This is larger than the limit of ${MAX_UPLOAD_MB} MB.` : "");
  if (tooLarge) target.reportValidity();
});

/** An invitation or reset link keeps its secret in the fragment, which is never requested. */
function openLink() {
  const field = document.querySelector("[data-from-fragment]");
  if (!(field instanceof HTMLInputElement) || !location.hash) return;
  field.value = location.hash;
  history.replaceState(null, "", location.pathname);
  field.form?.submit();
}
openLink();
addEventListener("hashchange", openLink);

/** An interview may have left answers here. Most staff browsers have never run one. */
async function sendWaitingWork() {
  const databases = await window.indexedDB?.databases?.().catch(() => []);
  if (!databases?.some(({ name }) => name === "chanceboard")) return;
  // The import fails if the page is left, or the network goes, before it is done.
  const loaded = await import("../interview/log/device.js").catch(() => null);
  loaded?.device.send();
}

// Devices are shared, so signing out clears every tab, and Back asks the server again.
const signOuts = new BroadcastChannel("sign-out");
const signOut = document.getElementById("sign-out");
if (signOut) {
  sendWaitingWork();
  signOut.addEventListener("submit", () => sessionStorage.setItem("signing-out", "yes"));
  signOuts.addEventListener("message", () => {
    document.body.replaceChildren();
    location.replace("/sign-in/");
  });
  new BroadcastChannel("hand-over").addEventListener("message", () => {
    document.body.replaceChildren();
    location.replace("/tablet/");
  });
  addEventListener("pageshow", (event) => {
    if (!event.persisted) return;
    document.body.replaceChildren();
    location.reload();
  });
} else if (sessionStorage.getItem("signing-out")) {
  // Only now has the session ended, so the other tabs cannot load anything of it again.
  sessionStorage.removeItem("signing-out");
  signOuts.postMessage(null);
}
