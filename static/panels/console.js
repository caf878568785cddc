/** Keeps the facilitator's console fresh, and sends their commands. */

import { morph } from "../results/morph.js";
import { deadline } from "../staff/deadline.js";
import { clockFace, poll } from "./polling.js";

const PATIENCE_MS = 8000;
const UNREACHABLE = "The server cannot be reached. No answer is lost. Trying again…";
const SHUT_OUT = "This page has stopped updating. Reload it to sign in again or to see why.";
const NOT_SENT = "That may not have reached the server. Check the page, and press again.";

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const [root, connection, refusal] = ["console", "connection", "refusal"].map(part);
let receivedAt = performance.now();
let [asked, shown] = [0, 0];

/** @returns {Promise<string>} What is wrong, if anything. */
async function refresh() {
  asked += 1;
  const turn = asked;
  const response = await fetch(location.href, {
    headers: { "If-None-Match": `"${root.dataset.stamp}"` },
    cache: "no-store",
    redirect: "manual",
    signal: deadline(PATIENCE_MS),
  });
  if (response.status === 304) return "";
  if (!response.ok) return response.status >= 500 ? UNREACHABLE : SHUT_OUT;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById("console");
  if (!fresh) return UNREACHABLE;
  // A slow reply must not put an earlier step back on the screen.
  if (turn < shown) return "";
  shown = turn;
  morph(root, fresh);
  receivedAt = performance.now();
  showTimer();
  return "";
}

async function look() {
  const fault = await refresh().catch(() => UNREACHABLE);
  if (connection.textContent !== fault) connection.textContent = fault;
  return true;
}

function showTimer() {
  const timer = document.getElementById("timer");
  if (!timer?.dataset.seconds) return;
  const left = Number(timer.dataset.seconds) - (performance.now() - receivedAt) / 1000;
  timer.textContent = left > 0 ? clockFace(left) : "Time is up";
}

/** @param {HTMLFormElement} form */
async function send(form) {
  const body = new FormData(form);
  body.set("action", form.dataset.command ?? "");
  body.set("seen_at", root.dataset.stop ?? "");
  const response = await fetch(root.dataset.commands ?? "", {
    method: "POST",
    headers: { "X-CSRFToken": root.dataset.csrf ?? "" },
    body,
    redirect: "manual",
    signal: deadline(PATIENCE_MS),
  });
  if (response.ok) return "";
  if (response.status === 400 || response.status === 409) return response.text();
  return response.status >= 500 ? NOT_SENT : SHUT_OUT;
}

// On the window, so that staff.js has already had its say on confirmations and double taps.
addEventListener("submit", async (event) => {
  const form = event.target;
  if (!(form instanceof HTMLFormElement) || !form.dataset.command || event.defaultPrevented) return;
  event.preventDefault();
  refusal.textContent = await send(form).catch(() => NOT_SENT);
  await look();
});

setInterval(showTimer, 250);
poll(look);
