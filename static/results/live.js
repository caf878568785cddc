/** Keeps a page of results fresh, and says so when it cannot. */

import { keepFresh, PATIENCE_MS, sleep } from "../staff/live-page.js";

const POLL_MS = 800;
/** Drawing takes the server's time from interviews, so charts follow more slowly than numbers. */
const CHART_REST_MS = 1500;

const results = /** @type {HTMLElement} */ (document.getElementById("results"));
let receivedAt = Date.now();

/** Ages are counted from the server's clock, as a tablet's own may be wrong. */
function showAges() {
  const words = new Intl.RelativeTimeFormat("en");
  for (const time of results.querySelectorAll("time")) {
    const then = Date.parse(time.dataset.now ?? "") - Date.parse(time.dateTime);
    const seconds = (then + Date.now() - receivedAt) / 1000;
    let age = "just now";
    if (seconds >= 86400) age = words.format(-Math.floor(seconds / 86400), "day");
    else if (seconds >= 3600) age = words.format(-Math.floor(seconds / 3600), "hour");
    else if (seconds >= 60) age = words.format(-Math.floor(seconds / 60), "minute");
    else if (seconds >= 5) age = words.format(-Math.floor(seconds / 5) * 5, "second");
    if (time.textContent !== age) time.textContent = age;
  }
}

/**
 * The old chart stays until the new one is ready.
 * @param {HTMLImageElement} shown
 */
async function redraw(shown) {
  const next = new Image(shown.width, shown.height);
  next.src = shown.dataset.next ?? "";
  await Promise.race([next.decode(), sleep(PATIENCE_MS).then(() => Promise.reject())]);
  for (const { name, value } of shown.attributes) {
    const arrived = name === "data-next" && value === next.getAttribute("src");
    if (name !== "src" && name !== "loading" && !arrived) next.setAttribute(name, value);
  }
  shown.replaceWith(next);
}

async function followCharts() {
  for (;;) {
    let drew = false;
    for (const chart of results.querySelectorAll("img")) {
      const failed = chart.complete && !chart.naturalWidth;
      if (failed && !chart.dataset.next) chart.dataset.next = chart.getAttribute("src") ?? "";
      const { top, bottom } = chart.getBoundingClientRect();
      if (!chart.dataset.next || bottom < -innerHeight / 2 || top > 1.5 * innerHeight) continue;
      await redraw(chart).catch(() => {});
      drew = true;
    }
    await sleep(drew ? CHART_REST_MS : 100);
  }
}

keepFresh(results, {
  everyMs: POLL_MS,
  unreachable: "The server cannot be reached, so this page may be behind. Trying again…",
  shutOut: "This page has stopped updating. Reload it to sign in again or to see why.",
  onChange() {
    receivedAt = Date.now();
    showAges();
  },
});
showAges();
setInterval(showAges, POLL_MS);
followCharts();
