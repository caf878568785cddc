/** Runs a draft in the real runner, with a log that lives only as long as the page. */

import { Guard } from "../interview/guard.js";
import { Outbox } from "../interview/log/outbox.js";
import { SyncClient } from "../interview/log/sync-client.js";
import { Runner } from "../interview/runner.js";
import { Words } from "../interview/wording.js";

const { interview, events } = JSON.parse(document.getElementById("preview")?.textContent ?? "");
const root = /** @type {HTMLElement} */ (document.getElementById("runner"));
const screens = /** @type {HTMLSelectElement} */ (document.querySelector("select[name=step]"));

// A server that takes everything, and keeps nothing.
const client = new SyncClient("preview", "");
client.serverStatus.admission = interview.admission;
client.send = async (batch) => ({ result: "stored", stored: batch.at(-1)?.seq ?? 0 });
/** @type {any} */
const device = { canStore: true, others: 0, save() {}, saveTyped() {}, forget() {}, send() {} };

const words = new Words(interview.wording, interview.language);
const runner = new Runner(
  new Guard(root),
  interview,
  words,
  new Outbox(client, device, events, []),
);

let shown = runner.replay.current;
if (interview.admission === "admitted") screens.value = String(shown);
new MutationObserver(() => {
  if (runner.replay.current === shown) return;
  shown = runner.replay.current;
  screens.value = String(shown);
}).observe(root, { childList: true, subtree: true });
