/** Fetching an interview from the server, and what is shown while that cannot be done. */

/** @import {Guard} from "./guard.js" */
/** @import {Line} from "./log/line.js" */
/** @import {Trouble} from "./log/requests.js" */
/** @import {Words} from "./wording.js" */
import { rescueButton, signInAddress } from "./delivery.js";
import { button, fill, h, heading } from "./dom.js";
import { device } from "./log/device.js";
import { holdFetched } from "./log/held.js";
import { backOff } from "./log/requests.js";
import { shelf } from "./log/shelf.js";
import { store } from "./log/store.js";

/**
 * @param {Guard} guard
 * @param {Words} words
 * @param {Trouble | "unplaced" | "moved" | "no-link"} reason
 * @param {...(HTMLElement | false)} remedies
 */
export function cannotOpen(guard, words, reason, ...remedies) {
  const key = reason === "moved" ? "panel.moved" : `closed.${reason}`;
  const text = h("p", "", words.say(`${key}.text`));
  const attributes = { class: "screen interlude", "data-screen": reason };
  const screen = h("div", attributes, heading(words.say(key)), text, ...remedies);
  fill(guard.root, h("main", "stage", screen));
  guard.linger();
}

/**
 * Wait for the network if need be. The device holds the interview from then on.
 * @param {Guard} guard
 * @param {Words} words
 * @param {Line} line
 * @returns The interview and the device's unsent events, or null if it cannot be opened.
 */
export async function fetchAndHold(guard, words, line) {
  for (let failures = 1; ; failures += 1) {
    // The device is read first, or an event that another tab sent meanwhile would be in neither.
    const earlier = await store.all();
    const [known] = await shelf.held(line.interview);
    if (known) line.use(known);
    const interview = await line.fetch();
    if (typeof interview !== "string") {
      const { standing } = line;
      Object.assign(line.use(await holdFetched(interview, line.key)), { standing });
      // Holding it queues again whatever a restored server lacks.
      const records = [...earlier, ...(await store.all())];
      return { interview, records: [...new Map(records.map((x) => [x.event.id, x])).values()] };
    }
    if (interview === "withdrawn") await device.erase(line);
    if (interview !== "offline") {
      const link = { class: "button primary", href: signInAddress() };
      const signIn = !line.key && ["signed-out", "not-yours"].includes(interview);
      const unsent = earlier.some((record) => record.interview === line.interview);
      const stuck = unsent && ["not-yours", "refused"].includes(interview);
      const remedies = [
        signIn && h("a", link, words.say("sign-in")),
        stuck && rescueButton(words, line.interview),
      ];
      cannotOpen(guard, words, interview, ...remedies);
      return null;
    }
    await new Promise((wake) => {
      setTimeout(wake, backOff(failures));
      addEventListener("online", wake, { once: true });
      const retry = button("retry", "primary", () => wake(null), words.say("retry"));
      cannotOpen(guard, words, interview, retry);
    });
  }
}
