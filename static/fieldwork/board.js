import { keepFresh } from "../staff/live-page.js";

keepFresh(/** @type {HTMLElement} */ (document.getElementById("board")), {
  everyMs: 1500,
  unreachable: "The server cannot be reached, so this board may be behind. Trying again…",
  shutOut: "This board has stopped updating. Reload it to sign in again or to see why.",
});
