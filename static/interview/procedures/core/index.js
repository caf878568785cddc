/** The steps around any tasks: consent, screening, admission and the last chance to undo. */

/** @import {PageStep} from "../pages.js" */
/** @import {Question, QuestionStep} from "../questions.js" */
/** @import {Context, Screen} from "../../types.js" */
import { button, fill, h } from "../../dom.js";
import { interlude } from "../../screens/interludes.js";
import { PAGE, page } from "../pages.js";
import { QUESTION } from "../questions.js";
import { register } from "../registry.js";

/**
 * @typedef {QuestionStep & {question: Question & {ineligible: number[],
 *   eligible_from: number | null, eligible_to: number | null}}} ScreeningStep
 */

/** @type {(step: PageStep, context: Context) => Screen} */
function closingScreen(_step, context) {
  const { words, act } = context;
  const content = { title: words.say("closing.title"), text: words.say("closing.text") };
  const finish = () => act({ type: "confirm" });
  const next = button("confirm", "primary", finish, words.say("closing.finish"));
  return {
    element: h("div", "screen page", ...page(content, context, next)),
    script: () => words.say("closing.script"),
  };
}

/** @type {(step: PageStep, context: Context) => Screen} */
function consentScreen(step, context) {
  const { words, act } = context;
  const element = h("div", "screen page");
  let declining = false;
  /** @type {(name: string, press: () => void) => HTMLElement} */
  const option = (name, press) => button(name, "", press, words.say(`consent.${name}`));
  /** @param {boolean} answer */
  const give = (answer) => () => act({ type: "answer", answer });
  const turn = () => {
    declining = !declining;
    context.redraw();
  };
  const sure = { title: words.say("consent.sure"), text: words.say("consent.sure.text") };
  return {
    element,
    update() {
      // "Go back" takes the place of "No", so that pressing twice in one spot ends nothing.
      const parts = declining
        ? page(sure, context, option("back", turn), option("leave", give(false)))
        : page(step, context, option("decline", turn), option("agree", give(true)));
      fill(element, ...parts);
    },
    script: () => words.say(declining ? "consent.sure.script" : "consent.script"),
  };
}

register("consent", { ...PAGE, events: { answer: QUESTION.events.answer }, screen: consentScreen });
register("screening", QUESTION);
register("admission", {
  ...PAGE,
  screen: (_step, context) => interlude(context, "admission", "waiting"),
  // A place was given on the strength of what was said.
  isFinal: true,
});
register("closing", { ...PAGE, screen: closingScreen });
