/** Where an event log leaves an interview. It follows elicitation/protocols/replay.py. */

/** @import {Plan, SearchTable, SentEvent, Step, StepInReplay, StepState, System} from "../types.js" */
import { lookUp, procedureOf } from "../procedures/registry.js";

/** @type {StepState} */
const UNTOUCHED = { done: false, placed: {}, flagged: [] };

/** Starts the id of each event that the server wrote. */
const MERGED_PREFIX = "6d657267-6564-8000-80";

/** @param {SentEvent} event */
const isPaper = ({ type }) => type === "enter" || type === "clear";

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
    const kinds = plan.steps.map(({ kind }) => kind);
    /** How many steps come before someone is let in. */
    this.entry = Math.max(kinds.lastIndexOf("consent"), kinds.lastIndexOf("admission")) + 1;
    for (const event of log) this.apply(event);
  }

  get canUndo() {
    return this.#undo.length > 0;
  }

  /**
   * Whether an event fits the moment. Its screen answers for what it holds.
   * It throws at a type of event that the step never takes.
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
      return this.#mayFollowPanel() && !!step.discussed && !!outcome && !first;
    }
    if (event.step !== this.current) return false;
    if (event.type === "undo") return this.canUndo;
    if (event.type === "pause" || event.type === "resume") return true;
    return this.#ruleFor(event).allows?.(event, this.at(event.step)) ?? true;
  }

  /**
   * It does not check the moment: a fetched log may hold events that the server merged in out of turn.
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
        if (procedureOf(step).restsOn?.(step) === event.step) cleared.set(number, UNTOUCHED);
      });
      this.finished = null;
      this.#undo.push(this.#set(cleared));
    } else {
      const step = this.steps[event.step];
      const work = this.#stateAfter(event);
      if (work.done && "occasion" in step) this.finished = event.step;
      // What a facilitator types neither takes the person back nor reopens their interview.
      const mayGoBack = !(isPaper(event) && event.id.startsWith(MERGED_PREFIX));
      this.#undo.push(this.#set(new Map([[event.step, work]]), mayGoBack));
      if (procedureOf(step).isFinal) this.#undo = [];
      if (isPaper(event) || (this.#mayBeShown(event.step) && !work.first)) this.#undo = [];
      if (step.kind === "consent" && event.answer === false) this.status = "declined";
    }
    if (this.finished !== null && !this.work[this.finished].done) this.finished = null;
  }

  /**
   * @param {number} number
   * @returns {StepInReplay<Step>}
   */
  at(number) {
    return { step: this.steps[number], number, state: this.work[number], replay: this };
  }

  /** @param {number} number */
  isBegun(number) {
    return this.work[number] !== UNTOUCHED;
  }

  /** @param {number} number It is done, or an earlier answer has left nothing to ask. */
  isSettled(number) {
    const at = this.at(number);
    return at.state.done || !!procedureOf(at.step).isSkipped?.(at);
  }

  /** @param {System} system What is odd about the task that was finished last. */
  inconsistency(system) {
    if (this.finished === null) return null;
    const at = this.at(this.finished);
    return procedureOf(at.step).inconsistency?.(at, system) ?? null;
  }

  /** Consent and screening come before anything that a room does together. */
  #mayFollowPanel() {
    const hasEntered = this.work.slice(0, this.entry).every(({ done }) => done);
    return hasEntered && this.steps.some(({ group }) => group);
  }

  /**
   * A first answer that the room may have seen can be revised, but never taken back.
   * @param {number} number
   */
  #mayBeShown(number) {
    return this.followed !== null && !!this.steps[number].discussed && this.work[number].done;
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

  /** @param {SentEvent} event */
  #ruleFor({ type, step: number }) {
    const step = this.steps[number];
    return lookUp(procedureOf(step).events, type, `event in a step of kind ${step.kind}`);
  }

  /**
   * @param {SentEvent} event
   * @returns {StepState}
   */
  #stateAfter(event) {
    const state = this.work[event.step];
    if (event.type === "stand") return { ...state, first: state.outcome };
    if (event.type === "revise") return { ...UNTOUCHED, first: state.outcome };
    if (event.type === "clear") {
      return event.answer ? { ...UNTOUCHED, done: true, outcome: state.first } : UNTOUCHED;
    }
    return this.#ruleFor(event).apply(event, this.at(event.step));
  }
}
