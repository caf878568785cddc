/** Keeps the board fresh, and says so when it cannot. */

import { deadline } from "../staff/deadline.js";

const POLL_MS = 1500;
const UNREACHABLE = "The server cannot be reached, so this board may be behind. Trying again…";
const SHUT_OUT = "This board has stopped updating. Reload it to sign in again or to see why.";

const connection = /** @type {HTMLElement} */ (document.getElementById("connection"));

/** @returns {Promise<string>} What is wrong, if anything. */
async function refresh() {
  const board = /** @type {HTMLElement} */ (document.getElementById("board"));
  const response = await fetch(location.href, {
    headers: { "If-None-Match": `"${board.dataset.stamp}"` },
    cache: "no-store",
    redirect: "manual",
    signal: deadline(10_000),
  });
  if (response.status === 304) return "";
  if (!response.ok) return response.status >= 500 ? UNREACHABLE : SHUT_OUT;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById("board");
  if (!fresh) return UNREACHABLE;
  const focused = board.contains(document.activeElement) && document.activeElement?.id;
  const scrolled = Array.from(board.querySelectorAll(".table"), (x) => [x.id, x.scrollLeft]);
  board.replaceWith(fresh);
  for (const [id, left] of scrolled) document.getElementById(`${id}`)?.scrollTo(+left, 0);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  return "";
}

async function poll() {
  const fault = document.hidden ? "" : await refresh().catch(() => UNREACHABLE);
  if (connection.textContent !== fault) connection.textContent = fault;
  setTimeout(poll, POLL_MS);
}

setTimeout(poll, POLL_MS);
