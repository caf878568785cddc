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

export class Delivery {
  badge = h("span", "delivery");
  banner = h("div", { class: "banner", role: "status" });
  /** For the screens that ask whether it is safe to close the page. */
  sentence = h("p", { class: "delivery-sentence", role: "status" });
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
  }

  /** @param {boolean} overtaken Whether to say that another tab or device went on first. */
  setOvertaken(overtaken) {
    this.#overtaken = overtaken;
    this.update();
  }

  update() {
    const { unsent: count, trouble, store } = this.outbox;
    if (!count) {
      clearTimeout(this.#timer);
      this.#timer = 0;
      this.#slow = false;
    } else {
      this.#timer ||= setTimeout(() => {
        this.#slow = true;
        this.update();
      }, SLOW_MS);
    }
    const waiting = count > 0 && (!!trouble || this.#slow);
    const state = this.words.say(waiting ? "delivery.unsent" : "delivery.saved", { count });
    // This runs between a tap and the next offer, where a needless layout is felt.
    if (this.badge.textContent !== state) {
      fill(this.badge, icon(waiting ? "waiting" : "tick"), h("span", "", state));
    }
    this.badge.dataset.unsent = String(count);
    this.badge.classList.toggle("waiting", waiting);

    const kept = store.works ? "delivery.kept" : "delivery.held";
    const key = waiting ? kept : count ? "delivery.sending" : "delivery.sent";
    const sentence = this.words.say(key, { count });
    if (this.sentence.textContent !== sentence) this.sentence.textContent = sentence;
    this.sentence.classList.toggle("waiting", count > 0);

    const stuck = trouble && trouble !== "offline" ? trouble : "";
    this.#warn(this.#overtaken ? "overtaken" : stuck || (store.works ? "" : "no-storage"));
  }

  /** @param {string} problem */
  #warn(problem) {
    if (problem === this.#problem) return;
    this.#problem = problem;
    this.banner.replaceChildren();
    if (!problem) return;
    const { store, line } = this.outbox;
    // Where the device cannot store, leaving this page would lose the answers.
    const link = { class: "button small", href: signInAddress(), target: !store.works && "_blank" };
    const signIn = problem === "signed-out" || (problem === "not-yours" && !line.key);
    const dismiss = () => this.setOvertaken(false);
    fill(
      this.banner,
      h("p", { "data-problem": problem }, this.words.say(`problem.${problem}`)),
      signIn && h("a", link, this.words.say("sign-in")),
      problem === "overtaken" && button("dismiss", "small", dismiss, this.words.say("dismiss")),
    );
  }
}
