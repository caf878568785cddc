/** Putting a protocol's own texts into the interview's language. It follows protocols/texts.py. */

/** @import {Briefing} from "./types.js" */

/**
 * Only what is shown changes: answers name options and levels by number.
 * @param {Briefing} interview
 * @returns {Briefing}
 */
export function translated(interview) {
  const text = new Map(Object.entries(interview.text ?? {}));
  /** @type {(given: any) => any} */
  const say = (given) => (Array.isArray(given) ? given.map(say) : (text.get(given) ?? given));
  /** @type {(holder: any, ...names: string[]) => void} */
  const translate = (holder, ...names) => {
    for (const name of names) if (holder?.[name]) holder[name] = say(holder[name]);
  };
  const { system, plan } = structuredClone({ system: interview.system, plan: interview.plan });
  for (const attribute of system.attributes) translate(attribute, "name", "levels");
  for (const step of plan.steps) {
    translate(step, "title", "text", "followed_by", "script");
    if ("question" in step) {
      translate(step.question, "text", "options", "explanation");
      for (const option of step.question.options) translate(option, "text");
    }
  }
  return { ...interview, system, plan };
}
