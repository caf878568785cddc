/** Keeps part of a staff page fresh, and says in `#connection` when it cannot. */

import { deadline } from "./deadline.js";
import { morph } from "./morph.js";

export const PATIENCE_MS = 8000;

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

/**
 * The page's own address is asked again, with the part's `data-stamp` as its ETag.
 * @param {HTMLElement} part It has an id.
 * @param {object} options
 * @param {number} options.everyMs
 * @param {string} options.unreachable What to say while the server cannot be reached.
 * @param {string} options.shutOut What to say once the server refuses the page.
 * @param {boolean} [options.whileHidden] Go on asking while the tab is out of sight.
 * @param {() => void} [options.onChange]
 * @returns {() => Promise<void>} Asks at once, out of turn.
 */
export function keepFresh(part, { everyMs, unreachable, shutOut, whileHidden, onChange }) {
  const connection = /** @type {HTMLElement} */ (document.getElementById("connection"));
  let [asked, shown] = [0, 0];

  /** @returns {Promise<string>} What is wrong, if anything. */
  async function fetchAndShow() {
    asked += 1;
    const turn = asked;
    const response = await fetch(location.href, {
      headers: { "If-None-Match": `"${part.dataset.stamp}"` },
      cache: "no-store",
      redirect: "manual",
      signal: deadline(PATIENCE_MS),
    });
    if (response.status === 304) return "";
    if (!response.ok) return response.status >= 500 ? unreachable : shutOut;
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const fresh = page.getElementById(part.id);
    if (!fresh) return unreachable;
    // A slow reply must not put an earlier state back on the screen.
    if (turn < shown) return "";
    shown = turn;
    morph(part, fresh);
    onChange?.();
    return "";
  }

  async function refresh() {
    const fault = await fetchAndShow().catch(() => unreachable);
    if (connection.textContent !== fault) connection.textContent = fault;
  }

  async function poll() {
    for (;;) {
      await sleep(everyMs);
      if (whileHidden || !document.hidden) await refresh();
    }
  }

  poll();
  return refresh;
}
