/** Telling people where their answers are: sent, waiting on the device, or in need of help. */

/** @import {Outbox} from "./log/outbox.js" */
/** @import {Words} from "./wording.js" */
import { button, fill, h, icon } from "./dom.js";

/** A send that takes less than this is not worth anyone's attention. */
const SLOW_MS = 4000;

/** Signing in from here comes back to this interview. */
export function signInAddress() {
  return `/sign-in/?next=${encodeURIComponent(location.pathname + location.hash)}`;
}

/**
 * For answers that the server will not take from this device.
 * @param {Words} words
 * @param {string} interview
 */
export function rescueButton(words, interview) {
  const save = async () => (await import("./log/rescue.js")).saveRescueFile(interview);
  return button("rescue", "small", save, words.say("tablet.rescue"));
}

export class Delivery {
  badge = h("span", "delivery");
  banner = h("div", { class: "banner", role: "status" });
  /** For the screens that ask whether it is safe to close the page. */
  sentence = h("p", { class: "delivery-sentence", role: "status", tabindex: -1 });
  #overtaken = false;
  #problem = "";
  #slow = false;
  #timer = 0;

  /**
   * @param {Outbox} outbox
   * @param {Words} words
   */
  constructor(outbox, words) {
    this.outbox = outbox;
    this.words = words;
    outbox.onSetAside = () => this.setOvertaken(true);
  }

  /** @param {boolean} overtaken Whether to say that another tab or device went on first. */
  setOvertaken(overtaken) {
    this.#overtaken = overtaken;
    this.update();
  }

  update() {
    const { unsent, unsentAnswers: count, unplaced, trouble, device } = this.outbox;
    if (!unsent) {
      clearTimeout(this.#timer);
      this.#timer = 0;
      this.#slow = false;
    } else {
      this.#timer ||= setTimeout(() => {
        this.#slow = true;
        this.update();
      }, SLOW_MS);
    }
    const unsaved = unsent > 0 && device.hasUnsaved;
    const waiting = unsaved || (unsent > 0 && (!!trouble || this.#slow));
    const brief = unsaved ? "unsaved" : !waiting ? "saved" : count ? "unsent" : "waiting";
    const state = this.words.say(`delivery.${brief}`, { count });
    // This runs between a tap and the next offer, where a needless layout is felt.
    if (this.badge.textContent !== state) {
      fill(this.badge, icon(waiting ? "waiting" : "tick"), h("span", "", state));
    }
    this.badge.dataset.unsent = String(unsent);
    this.badge.classList.toggle("waiting", waiting);

    const sentence = unsent ? this.#ownSentence(waiting, unsaved, count) : this.#restSentence();
    if (this.sentence.textContent !== sentence) this.sentence.textContent = sentence;
    this.sentence.classList.toggle("waiting", unsent > 0 || !!device.others);
    this.sentence.toggleAttribute("data-unsaved", device.hasUnsaved);

    const stuck = trouble && trouble !== "offline" ? trouble : "";
    const lesser = !device.canStore ? "no-storage" : unplaced ? "unplaced" : "";
    this.#warn(this.#overtaken ? "overtaken" : stuck || lesser);
  }

  /** @type {(waiting: boolean, unsaved: boolean, count: number) => string} */
  #ownSentence(waiting, unsaved, count) {
    const key = !waiting ? "sending" : !count ? "last-step" : unsaved ? "held" : "kept";
    return this.words.say(`delivery.${key}`, { count });
  }

  /** This interview has been sent, but the device may hold other work. */
  #restSentence() {
    const { others: count } = this.outbox.device;
    if (count === 0) return this.words.say("delivery.sent");
    const rest = count ? [this.words.say("delivery.others", { count })] : [];
    return [this.words.say("delivery.sent-this"), ...rest].join(" ");
  }

  /** @param {string} problem */
  #warn(problem) {
    if (problem === this.#problem) return;
    this.#problem = problem;
    this.banner.replaceChildren();
    if (!problem) return;
    const { words } = this;
    const { client } = this.outbox;
    const signIn = problem === "signed-out" || (problem === "not-yours" && !client.key);
    const dismiss = () => this.setOvertaken(false);
    fill(
      this.banner,
      h("p", { "data-problem": problem }, words.say(`problem.${problem}`)),
      signIn && h("a", { class: "button small", href: signInAddress() }, words.say("sign-in")),
      ["not-yours", "refused"].includes(problem) && rescueButton(words, client.interview),
      problem === "overtaken" && button("dismiss", "small", dismiss, words.say("dismiss")),
    );
  }
}
