/** Runs one interview: an action becomes a saved event, and the replay picks the next screen. */

/** @import {Action, Briefing, Context, Screen} from "./types.js" */
/** @import {Guard} from "./guard.js" */
/** @import {Outbox} from "./log/outbox.js" */
/** @import {Words} from "./wording.js" */
import { Delivery } from "./delivery.js";
import { Frame } from "./frame.js";
import { Clock } from "./log/clock.js";
import { doubtIn } from "./log/doubts.js";
import { Replay } from "./log/replay.js";
import { screenFor } from "./screens/index.js";
import { endScreen, handBackScreen, pausedScreen } from "./screens/interludes.js";

/** How long an event in the middle of a task waits for others to share its request. */
const GATHER_MS = 1500;

export class Runner {
  /** @type {Screen | null} */
  #screen = null;
  #showing = "";
  #handedBack = false;
  #stopped = false;
  #saving = 0;
  #guardNext = false;

  /**
   * @param {Guard} guard
   * @param {Briefing} interview
   * @param {Words} words
   * @param {Outbox} outbox
   */
  constructor(guard, interview, words, outbox) {
    this.guard = guard;
    this.interview = interview;
    this.words = words;
    this.outbox = outbox;
    this.replay = new Replay(interview.plan, interview.tables, outbox.log);
    this.clock = new Clock(outbox.log.at(-1)?.elapsed_ms ?? 0);
    this.delivery = new Delivery(outbox, words);
    this.frame = new Frame(guard.root, interview, words, (a) => this.act(a), this.delivery);
    outbox.onChange = () => this.delivery.update();
    this.delivery.update();
    this.keepTime();
    this.#draw(true);
  }

  keepTime() {
    this.clock.run(!document.hidden && !this.replay.paused);
  }

  stop() {
    this.#stopped = true;
  }

  /** @param {Action} action */
  async act(action) {
    const { replay, outbox } = this;
    const from = replay.current;
    const event = outbox.draft({ step: from, ...action, elapsed_ms: this.clock.elapsed });
    if (this.#stopped || !replay.allows(event)) return;
    // A reading or a flag leaves every control where it was, and may be repeated quickly.
    const inPlace =
      event.type === "flag" ||
      (event.type === "place" && replay.steps[from].kind === "thermometer");
    if (!inPlace) {
      this.#guardNext = true;
      this.guard.raise();
    }
    replay.apply(event);
    this.keepTime();
    this.#saving += 1;
    this.guard.root.toggleAttribute("data-saving", true);
    await outbox.add(event, replay.current === from && !replay.paused ? GATHER_MS : 0);
    this.#saving -= 1;
    if (this.#saving) return;
    this.guard.root.toggleAttribute("data-saving", false);
    if (!this.#stopped) this.#draw(this.#guardNext);
  }

  /** @param {boolean} guarded */
  #draw(guarded) {
    const { replay, frame } = this;
    const step = replay.steps[replay.current];
    if (step?.kind !== "assessment") this.#handedBack = false;
    const name = this.#screenName();
    const showing = `${name} ${replay.current}`;
    const isNew = showing !== this.#showing;
    if (isNew || !this.#screen) {
      this.#showing = showing;
      this.#screen = this.#build(name);
      Object.assign(this.#screen.element.dataset, { screen: name, step: replay.current });
      frame.show(this.#screen);
    }
    const screen = this.#screen;
    screen.update?.();

    const onStep = name === step?.kind;
    const total = replay.steps.filter(({ kind }) => kind !== "assessment").length;
    const practice = onStep && "occasion" in step && step.occasion === "practice";
    frame.setBar({
      done: Math.min(replay.current, total),
      total,
      tag: practice
        ? this.words.say("example" in step && step.example ? "example" : "practice")
        : "",
      // Once the respondent has finished, their answers are closed.
      undo: onStep && replay.canUndo && replay.current !== total,
      pause: onStep,
    });
    if (this.interview.mode === "guided") {
      const doubt = onStep && name !== "assessment" ? doubtIn(replay, this.interview.system) : null;
      frame.setPrompter((onStep && step.script) || screen.script(), doubt);
    }
    frame.fit(isNew);
    if (isNew || document.activeElement === document.body) {
      screen.element.querySelector("h1")?.focus({ preventScroll: true });
    }
    this.#guardNext = false;
    if (guarded) this.guard.linger();
  }

  #screenName() {
    const { status, paused, steps, current } = this.replay;
    if (status !== "in-progress") return "end";
    if (paused) return "paused";
    const { kind } = steps[current];
    return kind === "assessment" && !this.#handedBack ? "hand-back" : kind;
  }

  /** @param {string} name */
  #build(name) {
    const number = this.replay.current;
    /** @type {Context} */
    const context = {
      interview: this.interview,
      words: this.words,
      replay: this.replay,
      number,
      act: (action) => this.act({ ...action, step: number }),
      announce: (text) => this.frame.announce(text),
      redraw: () => this.#draw(true),
    };
    if (name === "end") return endScreen(context, this.delivery.sentence);
    if (name === "paused") return pausedScreen(context, this.delivery.sentence);
    if (name !== "hand-back") return screenFor(this.replay.steps[number], context);
    return handBackScreen(context, () => {
      this.#handedBack = true;
      this.#draw(true);
    });
  }
}
