/** Putting a protocol's own texts into the interview's language. It follows protocols/texts.py. */

/** @import {Briefing} from "./types.js" */
import { procedureOf } from "./procedures/registry.js";

/**
 * Only what is shown changes: answers name options and levels by number.
 * @param {Briefing} interview
 * @returns {Briefing}
 */
export function translated(interview) {
  const text = new Map(Object.entries(interview.text ?? {}));
  /** @type {(given: any) => any} */
  const say = (given) => (given && text.get(given)) ?? given;
  const { system, plan } = interview;
  const attributes = system.attributes.map((each) => ({
    ...each,
    name: say(each.name),
    levels: each.levels.map(say),
  }));
  const steps = plan.steps.map((step) => ({
    ...step,
    ...procedureOf(step).translate?.(step, say),
    script: say(step.script),
  }));
  return { ...interview, system: { ...system, attributes }, plan: { ...plan, steps } };
}
