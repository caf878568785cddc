/** Opens the interview that the address names: `#id` for staff, `#id.key` for a respondent. */

/** @import {Trouble} from "./log/line.js" */
import { signInAddress } from "./delivery.js";
import { button, fill, h, heading } from "./dom.js";
import { Guard } from "./guard.js";
import { sendLeftovers, sortOut } from "./log/leftovers.js";
import { backOff, Line } from "./log/line.js";
import { Outbox } from "./log/outbox.js";
import { Store } from "./log/store.js";
import { Runner } from "./runner.js";
import { Words } from "./wording.js";

const ADDRESS = /^#([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})(?:\.([\w.~-]+))?$/i;

const root = /** @type {HTMLElement} */ (document.getElementById("runner"));
const standard = JSON.parse(document.getElementById("wording")?.textContent ?? "{}");
const guard = new Guard(root);
const store = new Store();
let words = new Words(standard, document.documentElement.lang);
/** @type {Runner | null} */
let runner = null;

/**
 * @param {Trouble | "no-link"} reason
 * @param {HTMLElement | false} remedy
 */
function cannotOpen(reason, remedy) {
  const text = h("p", "", words.say(`closed.${reason}.text`));
  const attributes = { class: "screen interlude", "data-screen": reason };
  const screen = h("div", attributes, heading(words.say(`closed.${reason}`)), text, remedy);
  fill(root, h("main", "stage", screen));
  guard.linger();
}

/** @param {Line} line */
async function fetchPatiently(line) {
  for (let failures = 1; ; failures += 1) {
    // The device is read first, or an event that another tab sent meanwhile would be in neither.
    const records = await store.all();
    const reply = await line.fetch();
    if (typeof reply !== "string") return { interview: reply, records };
    if (reply === "withdrawn") await store.erase(line.interview);
    if (reply !== "offline") {
      const signIn = h(
        "a",
        { class: "button primary", href: signInAddress() },
        words.say("sign-in"),
      );
      cannotOpen(reply, !line.key && ["signed-out", "not-yours"].includes(reply) && signIn);
      return null;
    }
    await new Promise((wake) => {
      setTimeout(wake, backOff(failures));
      addEventListener("online", wake, { once: true });
      cannotOpen(
        reply,
        button("retry", "primary", () => wake(null), words.say("retry")),
      );
    });
  }
}

/**
 * @param {Line} line
 * @param {boolean} overtaken Whether the log is being loaded again after a conflict.
 */
async function open(line, overtaken) {
  const panel =
    new URLSearchParams(location.search).has("seat") && (await import("../panels/seat.js"));
  const found = await fetchPatiently(line);
  if (!found) return;
  const { interview, records } = found;
  words = new Words({ ...standard, ...interview.wording }, interview.language);
  Object.assign(document.documentElement, { lang: interview.language, dir: interview.direction });
  document.title = interview.text?.[interview.title] ?? interview.title;

  const { known, unsent, others } = sortOut(records, line.interview, interview.events);
  const outbox = new Outbox(line, store, interview.events, unsent);
  /** @param {boolean} lost Whether another tab or device went on first. */
  const reopen = (lost) => {
    runner?.stop();
    guard.raise();
    open(line, lost);
  };
  /** @type {((runner: Runner) => import("../panels/seat.js").Seat) | null} */
  const takeSeat = panel ? (runner) => new panel.Seat(runner, () => reopen(false)) : null;
  const running = new Runner(guard, interview, words, outbox, null, takeSeat);
  runner = running;
  running.delivery.setOvertaken(overtaken);
  outbox.onOvertaken = () => reopen(true);
  await store.forget(known);
  // The run on screen goes first, ahead of any other branch that the device holds.
  await outbox.send();
  await sendLeftovers(others, store, line, () => running.delivery.setOvertaken(true));
}

addEventListener("hashchange", () => location.reload());
addEventListener("online", () => runner?.outbox.send());
addEventListener("beforeunload", (event) => {
  if (!store.works && runner?.outbox.unsent) event.preventDefault();
});
document.addEventListener("visibilitychange", () => {
  runner?.keepTime();
  runner?.outbox.send();
});

const [, id, key = ""] = ADDRESS.exec(location.hash) ?? [];
if (id) open(new Line(id.toLowerCase(), key), false);
else cannotOpen("no-link", false);
