/** Keeps a page open while it alone holds something. */

import { device } from "./device.js";

export function guardAgainstLeaving() {
  addEventListener("beforeunload", (event) => {
    if (device.hasUnsaved) event.preventDefault();
  });
  // Safari on a tablet never asks before it unloads a page, so our own links must not start that.
  document.addEventListener("click", async (event) => {
    const link = event.target instanceof Element && event.target.closest("a");
    if (!link || event.defaultPrevented || !device.hasUnsaved) return;
    if (link.pathname === "/sign-in/") {
      // Signing in may be the only way to get the work out, so it happens beside this page.
      link.target = "_blank";
      return;
    }
    event.preventDefault();
    await device.saveNow();
    if (!device.hasUnsaved) return location.assign(link.href);
    /** @type {HTMLElement | null} */ (document.querySelector("[data-unsaved]"))?.focus();
  });
}

/** Load the page again, as soon as that would lose nothing. */
export function reloadWhenSafe() {
  if (device.hasUnsaved) setTimeout(reloadWhenSafe, 500);
  else location.reload();
}
