/** Quota places as a tablet can best know them. It follows fieldwork/queries/places.py. */

/** @import {Replay} from "../interview/log/replay.js" */
/** @import {ScreeningStep} from "../interview/procedures/core/index.js" */
/** @import {Admission, Held, SentEvent} from "../interview/types.js" */
/** @import {Condition, Places, StudyKit} from "./types.js" */
/** @import {TabletContents} from "./contents.js" */
import { idOnServer } from "../interview/log/held.js";

/**
 * @param {ScreeningStep["question"]} question
 * @param {SentEvent["answer"]} answer
 */
export function admits({ ineligible, eligible_from: low, eligible_to: high }, answer) {
  if (typeof answer !== "number") return !ineligible.length && low === null && high === null;
  return answer >= (low ?? answer) && answer <= (high ?? answer) && !ineligible.includes(answer);
}

/**
 * @param {Condition} condition
 * @param {SentEvent["answer"]} answer
 */
export function holds({ options, low, below }, answer) {
  if (typeof answer !== "number") return false;
  if (options) return options.includes(answer);
  return answer >= (low ?? -Infinity) && answer < (below ?? Infinity);
}

/** @param {Replay} replay */
function screening({ steps, work }) {
  return steps.flatMap((step, n) => {
    if (step.kind !== "screening") return [];
    return [{ question: /** @type {ScreeningStep} */ (step).question, answer: work[n].answer }];
  });
}

/**
 * @param {Condition[]} when
 * @param {Replay} replay
 */
function isIn(when, replay) {
  const answers = new Map(screening(replay).map(({ question, answer }) => [question.name, answer]));
  return when.every((condition) => holds(condition, answers.get(condition.question)));
}

/**
 * What the kit said was needed, less those whom this tablet has admitted since.
 * @param {TabletContents} contents
 * @param {StudyKit} study
 * @param {Places & {when?: Condition[]}} places
 */
export function needed(contents, study, places) {
  if (places.needed === null) return null;
  const counted = study.resume.filter(({ briefing }) => briefing.admission === "admitted");
  const since = contents.within(study).filter(({ held, replay, disposition }) => {
    const admitted = (held.decision ?? held.briefing.admission) === "admitted";
    if (!admitted || disposition === "refused") return false;
    if (counted.some(({ briefing }) => briefing.id === idOnServer(held))) return false;
    return isIn(places.when ?? [], replay);
  });
  return Math.max(0, places.needed - since.length);
}

/**
 * @param {TabletContents} contents
 * @param {Held} held
 * @param {Replay} replay At its admission step.
 * @returns {Admission}
 */
export function decide(contents, held, replay) {
  if (!screening(replay).every(({ question, answer }) => admits(question, answer))) {
    return "ineligible";
  }
  const study = contents.kit?.studies.find(({ slug }) => slug === held.study);
  if (!study) return "admitted";
  const theirs = (study.versions[held.version]?.quotas ?? [])
    .flatMap(({ enforced, cells }) => (enforced ? cells : []))
    .filter(({ when }) => isIn(when, replay));
  const full = [study.overall, ...theirs].some((places) => needed(contents, study, places) === 0);
  return full ? "over-quota" : "admitted";
}
