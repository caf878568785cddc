/** Where an event log leaves an interview. It follows elicitation/protocols/replay.py. */

/** @import {CardsStep, Choice, Outcome, Plan, SearchStep, SentEvent, SearchTable} from "../types.js" */

/**
 * @typedef {object} StepState What stands of a person's work on one step.
 * @property {boolean} done
 * @property {number} [offer] The offer reached, once a search has had a choice.
 * @property {{offer: number, choice: Choice}} [last] The choice that led there.
 * @property {Outcome} [outcome]
 * @property {Outcome} [first] The answer before a panel's discussion, once it is reconsidered.
 * @property {Record<string, number>} placed
 * @property {string[]} flagged
 * @property {SentEvent["answer"]} [answer]
 */

/** @type {StepState} */
const UNTOUCHED = { done: false, placed: {}, flagged: [] };

/** Starts the id of each event that the server wrote. */
const MERGED_PREFIX = "6d657267-6564-8000-80";

/** @param {SentEvent} event */
const isPaper = ({ type }) => type === "enter" || type === "clear";

/**
 * What a thermometer or a ranking lacks before it can be confirmed.
 * @param {CardsStep} step
 * @param {Record<string, number>} placed
 */
export function lacking(step, placed) {
  const positions = Object.values(placed);
  if (positions.length < step.cards.length) return "cards";
  if (step.kind === "ranking") return null;
  if (!step.top && !positions.includes(100)) return "top";
  return positions.includes(0) ? null : "bottom";
}

export class Replay {
  current = 0;
  /** @type {"in-progress" | "complete" | "declined"} */
  status = "in-progress";
  paused = false;
  /** @type {number | null} The task finished last, until it is kept or taken back. */
  finished = null;
  /** @type {number | null} The step to which a panel was last followed. */
  followed = null;
  /** @type {Map<number, StepState>[]} */
  #undo = [];

  /**
   * @param {Plan} plan
   * @param {Record<string, SearchTable>} tables
   * @param {SentEvent[]} log
   */
  constructor(plan, tables, log) {
    this.steps = plan.steps;
    this.tables = tables;
    this.work = plan.steps.map(() => UNTOUCHED);
    for (const event of log) this.apply(event);
  }

  get canUndo() {
    return this.#undo.length > 0;
  }

  /**
   * Whether an event fits the moment. Its screen answers for what it holds.
   * @param {SentEvent} event
   */
  allows(event) {
    if (this.status !== "in-progress" || this.paused !== (event.type === "resume")) return false;
    const step = this.steps[event.step];
    // Only the server enters an answer from paper, or clears one.
    if (!step || isPaper(event)) return false;
    const { done, outcome, first } = this.work[event.step];
    if (event.type === "keep") return "occasion" in step && done;
    if (event.type === "redo") return "occasion" in step && done && !this.#mayBeShown(event.step);
    if (event.type === "go") return this.#mayFollowPanel() && !this.isSettled(event.step);
    if (event.type === "stand" || event.type === "revise") {
      return this.#mayFollowPanel() && "discussed" in step && step.discussed && !!outcome && !first;
    }
    if (event.step !== this.current) return false;
    if (event.type === "undo") return this.canUndo;
    if (event.type === "choose") return event.offer === this.offer(this.current);
    if (event.type !== "confirm" || !("cards" in step)) return true;
    return !lacking(step, this.work[this.current].placed);
  }

  /**
   * It checks nothing: a fetched log may hold events that the server merged in out of turn.
   * @param {SentEvent} event
   */
  apply(event) {
    if (event.type === "pause" || event.type === "resume") {
      this.paused = event.type === "pause";
    } else if (event.type === "keep") {
      this.finished = null;
    } else if (event.type === "go") {
      this.current = this.followed = event.step;
      this.#undo = [];
    } else if (event.type === "undo") {
      this.#set(/** @type {Map<number, StepState>} */ (this.#undo.pop()));
    } else if (event.type === "redo") {
      const cleared = new Map([[event.step, UNTOUCHED]]);
      this.steps.forEach((step, number) => {
        if ("after" in step && step.after === event.step) cleared.set(number, UNTOUCHED);
      });
      this.finished = null;
      this.#undo.push(this.#set(cleared));
    } else {
      const step = this.steps[event.step];
      const work = this.#answer(event);
      if (work.done && "occasion" in step) this.finished = event.step;
      // What a facilitator types neither takes the person back nor reopens their interview.
      const mayGoBack = !(isPaper(event) && event.id.startsWith(MERGED_PREFIX));
      this.#undo.push(this.#set(new Map([[event.step, work]]), mayGoBack));
      // A place was given, or the right answer shown, on the strength of what was said.
      if (step.kind === "admission" || step.kind === "comprehension") this.#undo = [];
      if (isPaper(event) || (this.#mayBeShown(event.step) && !work.first)) this.#undo = [];
      if (step.kind === "consent" && event.answer === false) this.status = "declined";
    }
    if (this.finished !== null && !this.work[this.finished].done) this.finished = null;
  }

  /**
   * The offer that a search has reached, or else the one that it opens with.
   * @param {number} number
   */
  offer(number) {
    const step = /** @type {SearchStep} */ (this.steps[number]);
    const placed = step.opened_by === null ? {} : this.work[step.opened_by].placed;
    const worse = step.opens_worse || placed[step.state] < placed.dead;
    return this.work[number].offer ?? (worse ? (this.tables[step.table].start_worse ?? 0) : 0);
  }

  /**
   * A second stage is not asked where the first leaves no gamble to hold.
   * @param {number} number
   */
  isSettled(number) {
    const step = this.steps[number];
    const first = "after" in step && step.after !== null && this.work[step.after].outcome;
    return this.work[number].done || (!!first && (first.value <= 0 || first.value >= 1));
  }

  /** Consent and screening come before anything that a room does together. */
  #mayFollowPanel() {
    const kinds = this.steps.map(({ kind }) => kind);
    const entry = Math.max(kinds.lastIndexOf("consent"), kinds.lastIndexOf("admission")) + 1;
    const hasEntered = this.work.slice(0, entry).every(({ done }) => done);
    return hasEntered && this.steps.some(({ group }) => group);
  }

  /**
   * A first answer that the room may have seen can be revised, but never taken back.
   * @param {number} number
   */
  #mayBeShown(number) {
    const step = this.steps[number];
    const isDiscussed = "discussed" in step && step.discussed;
    return this.followed !== null && isDiscussed && this.work[number].done;
  }

  /**
   * Change some steps' work, move to what is left, and return what would undo it.
   * @param {Map<number, StepState>} changes
   */
  #set(changes, mayGoBack = true) {
    const before = new Map([...changes.keys()].map((number) => [number, this.work[number]]));
    for (const [number, work] of changes) this.work[number] = work;
    let at = mayGoBack ? Math.min(this.current, ...changes.keys()) : this.current;
    while (at < this.steps.length && this.isSettled(at)) at += 1;
    this.current = at;
    if (at === this.steps.length) this.status = "complete";
    return before;
  }

  /**
   * @param {SentEvent} event
   * @returns {StepState}
   */
  #answer({ type, step, offer = 0, choice = "same", card = "", position = 0, answer }) {
    const work = this.work[step];
    if (type === "place") return { ...work, placed: { ...work.placed, [card]: position } };
    if (type === "flag") {
      const others = work.flagged.filter((flagged) => flagged !== card);
      return { ...work, flagged: answer ? [...others, card] : others };
    }
    if (type === "stand") return { ...work, first: work.outcome };
    if (type === "revise") return { ...UNTOUCHED, first: work.outcome };
    if (type === "clear") {
      return answer ? { ...UNTOUCHED, done: true, outcome: work.first } : UNTOUCHED;
    }
    const isSearch = "table" in this.steps[step];
    if (!isSearch) return { ...work, done: true, answer };
    const { table } = /** @type {SearchStep} */ (this.steps[step]);
    const target = this.tables[table].nodes[offer].next[choice];
    if (typeof target === "number") return { ...work, offer: target, last: { offer, choice } };
    if (type === "enter" && answer) {
      return { ...work, done: true, first: work.first ?? work.outcome, outcome: target };
    }
    if (type === "enter" && work.first) return { ...work, first: target };
    return { ...work, done: true, offer, outcome: target };
  }
}
