/** What surrounds every screen: progress, undo and pause above; the interviewer's words below. */

/** @import {Action, Briefing, Inconsistency, Screen} from "./types.js" */
/** @import {Words} from "./wording.js" */
import { button, fill, h, icon, setEnabled } from "./dom.js";

const SMALLEST_FIT = 0.72;
const TIGHT_FIT = 0.82;
const FIT_STEP = 0.04;

export class Frame {
  /** @type {Screen | null} */
  #screen = null;
  #inconsistency = "";
  #ceiling = Infinity;

  /**
   * @param {HTMLElement} root
   * @param {Briefing} interview
   * @param {Words} words
   * @param {(action: Action) => void} act
   * @param {{badge: HTMLElement, banner: HTMLElement}} delivery
   */
  constructor(root, interview, words, act, { badge, banner }) {
    this.words = words;
    this.act = act;
    /** @param {"undo" | "pause"} type */
    const tool = (type) => {
      const label = h("span", "tool-label", words.say(type));
      return button(type, "quiet", () => act({ type }), icon(type), label);
    };
    this.undo = tool("undo");
    this.pause = tool("pause");
    this.progress = h("progress", { "aria-label": words.say("progress") });
    this.count = h("span", "progress-count");
    this.tag = h("span", "tag tag-practice");
    this.stage = h("main", "stage");
    this.script = h("p", { class: "script-words", tabindex: 0 });
    this.notice = h("div", { class: "doubt", role: "status" });
    this.live = h("div", { class: "visually-hidden", "aria-live": "polite", "aria-atomic": true });
    const cue = h("span", "script-cue", icon("speak"), h("span", "", words.say("script")));
    this.prompter = h("footer", "prompter", h("div", "script", cue, this.script), this.notice);
    const test = interview.test && h("span", "tag tag-test", words.say("test"));
    const middle = h("div", "progress", this.tag, this.progress, this.count);
    const header = h("header", "bar", this.undo, middle, test, badge, this.pause);
    fill(root, header, banner, this.stage, interview.mode === "guided" && this.prompter, this.live);
    // Arranging can resize the stage, which an observer may not do in its own turn.
    new ResizeObserver(() => requestAnimationFrame(() => this.fit(true))).observe(this.stage);
  }

  /** @param {Screen} screen */
  show(screen) {
    // Scrolling lays the page out, so it comes before the new screen does.
    this.stage.scrollTop = 0;
    scrollTo(0, 0);
    const before = this.#screen?.element;
    const alike = screen.sizeGroup && screen.sizeGroup === this.#screen?.sizeGroup;
    // Each size tried costs a layout, and one task needs much the same room as the last.
    const last = Number(before?.style.getPropertyValue("--fit"));
    this.#ceiling = alike && last ? last + FIT_STEP : Infinity;
    this.#screen = screen;
    fill(this.stage, screen.element);
    this.live.replaceChildren();
  }

  /** @param {{done: number, total: number, tag: string, undo: boolean, pause: boolean}} state */
  setBar({ done, total, tag, undo, pause }) {
    Object.assign(this.progress, { max: total, value: done });
    const step = Math.min(done + 1, total);
    this.count.textContent = this.words.say("progress.count", { step, total });
    this.tag.textContent = tag;
    setEnabled(this.undo, undo);
    setEnabled(this.pause, pause);
  }

  /**
   * @param {string} script
   * @param {Inconsistency | null} inconsistency
   */
  setPrompter(script, inconsistency) {
    this.prompter.hidden = !script && !inconsistency;
    this.script.textContent = script;
    if (JSON.stringify(inconsistency) === this.#inconsistency) return;
    this.#inconsistency = JSON.stringify(inconsistency);
    this.notice.replaceChildren();
    if (!inconsistency) return;
    /** @type {(name: string, type: "redo" | "keep", step: number) => HTMLElement} */
    const option = (name, type, step) =>
      button(name, "small", () => this.act({ type, step }), this.words.say(`doubt.${name}`));
    fill(
      this.notice,
      h("p", { "data-doubt": inconsistency.kind }, this.words.say(`doubt.${inconsistency.kind}`)),
      option("redo", "redo", inconsistency.step),
      inconsistency.earlier !== undefined && option("redo-earlier", "redo", inconsistency.earlier),
      option("keep", "keep", inconsistency.step),
    );
  }

  /** @param {string} text */
  announce(text) {
    // A new node is read out even when its words are the same as the last one's.
    fill(this.live, h("p", "", text));
  }

  /**
   * Find the largest type that needs no scrolling, as far as it stays easy to read.
   * @param {boolean} afresh Start again from full size. Within a step, type never grows back.
   */
  fit(afresh) {
    if (!this.#screen || !this.stage.isConnected) return;
    const { element } = this.#screen;
    let fit = Number(
      getComputedStyle(element).getPropertyValue(afresh ? "--largest-fit" : "--fit"),
    );
    fit = Math.min(fit, this.#ceiling);
    this.#ceiling = Infinity;
    for (; fit >= SMALLEST_FIT - 0.001; fit -= FIT_STEP) {
      element.style.setProperty("--fit", fit.toFixed(2));
      element.toggleAttribute("data-tight", fit < TIGHT_FIT);
      this.#screen.layout?.();
      if (this.stage.scrollHeight <= this.stage.clientHeight) break;
    }
  }
}
