/** Answers that look confused, which an interviewer may want to point out. */

/** @import {CardsStep, SearchStep, System} from "../types.js" */
/** @import {Replay} from "./replay.js" */
import { fullHealth, pits } from "../states.js";

/**
 * @typedef {object} Inconsistency
 * @property {"above-level-1" | "above-full-health" | "below-pits" | "pits-above"} kind
 * @property {number} step
 * @property {number} [earlier] The other task of a pair that disagree.
 */

/**
 * What is odd about the task that was finished last.
 * @param {Replay} replay
 * @param {System} system
 * @returns {Inconsistency | null}
 */
export function inconsistencyIn(replay, system) {
  const number = replay.finished;
  if (number === null) return null;
  const step = replay.steps[number];
  if ("table" in step) return inSearch(replay, number, step, system);
  const kind = "cards" in step && inCards(step, replay.work[number].placed, system);
  return kind ? { kind, step: number } : null;
}

/**
 * @param {CardsStep} step
 * @param {Record<string, number>} placed
 * @param {System} system
 */
function inCards(step, placed, system) {
  const living = step.cards.filter((card) => card !== "dead").map((card) => placed[card]);
  if (step.attribute) return Math.max(...living) > placed[1] ? "above-level-1" : null;
  if (Math.max(...living) > placed[fullHealth(system)]) return "above-full-health";
  return Math.min(...living) < placed[pits(system)] ? "below-pits" : null;
}

/**
 * @param {Replay} replay
 * @param {number} number
 * @param {SearchStep} step
 * @param {System} system
 * @returns {Inconsistency | null}
 */
function inSearch(replay, number, step, system) {
  const outcome = replay.work[number].outcome;
  if (!outcome) return null;
  if (outcome.flags.includes("above-full-health")) {
    return { kind: "above-full-health", step: number };
  }
  if (step.occasion === "practice") return null;
  const worst = pits(system);
  const earlier = replay.steps.findIndex((other, at) => {
    const theirs = replay.work[at].outcome;
    if (!theirs || !("table" in other) || other.occasion !== "first") return false;
    const alike =
      other.kind === step.kind && other.years === step.years && other.anchor === step.anchor;
    if (!alike || other.state === step.state) return false;
    if (step.state === worst) return theirs.value < outcome.value;
    return other.state === worst && outcome.value < theirs.value;
  });
  if (earlier < 0) return null;
  return { kind: step.state === worst ? "pits-above" : "below-pits", step: number, earlier };
}
