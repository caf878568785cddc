/** Screens that belong to no step. None of them shows an answer. */

/** @import {Context, Screen} from "../types.js" */
import { button, h, heading, icon } from "../dom.js";

/**
 * @param {Context} context
 * @param {string} key
 * @param {Parameters<typeof icon>[0]} emblem
 * @param {...import("../dom.js").Child} more
 * @returns {Screen}
 */
function interlude({ words }, key, emblem, ...more) {
  const parts = [heading(words.say(key)), h("p", "", words.say(`${key}.text`)), ...more];
  return {
    element: h("div", "screen interlude", h("div", "emblem", icon(emblem)), ...parts),
    script: () => words.say(`${key}.script`),
  };
}

/** @type {(context: Context, key: string) => HTMLElement | null} */
function exit({ interview, words }, key) {
  const link = { class: "button quiet", href: interview.exit_url ?? "", "data-action": "exit" };
  return interview.exit_url ? h("a", link, words.say(key)) : null;
}

/** @type {(context: Context, delivery: HTMLElement) => Screen} */
export function pausedScreen(context, delivery) {
  const { words, act } = context;
  const resume = button("resume", "primary", () => act({ type: "resume" }), words.say("resume"));
  return interlude(context, "paused", "pause", resume, delivery, exit(context, "exit"));
}

/** @type {(context: Context, proceed: () => void) => Screen} */
export function handBackScreen(context, proceed) {
  const next = button("take-over", "quiet", proceed, context.words.say("hand-back.take-over"));
  return interlude(context, "hand-back", "swap", next);
}

/** @type {(context: Context, delivery: HTMLElement) => Screen} */
export function endScreen(context, delivery) {
  const { interview, replay, words } = context;
  const assessed = replay.steps.at(-1)?.kind === "assessment";
  const key = replay.status === "declined" ? "declined" : assessed ? "assessed" : "end";
  const code = h("p", "reference", words.say("end.code", { code: interview.code }));
  return interlude(context, key, "tick", delivery, code, exit(context, "exit"));
}
