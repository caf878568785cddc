/** A check of understanding. A wrong answer is followed by the right one, and why. */

/** @import {Question} from "../questions.js" */
/** @import {Context, Screen, Step} from "../../types.js" */
import { button, h, heading, icon, paragraphs } from "../../dom.js";
import { choicesOf, QUESTION, questionScreen, translatedQuestion } from "../questions.js";
import { register } from "../registry.js";

/** @typedef {Step & {question: Question & {correct: number, explanation: string}}} ComprehensionStep */

/** @type {(step: ComprehensionStep, context: Context, proceed: () => void) => Screen} */
function explanationScreen({ question }, { words }, proceed) {
  const right = h("span", "", choicesOf(question).get(question.correct));
  const prose = h(
    "div",
    "prose",
    heading(words.say("comprehension.wrong")),
    h("p", "asked", question.text),
    h(
      "p",
      "right-answer",
      icon("tick"),
      h("span", "", words.say("comprehension.right"), " ", right),
    ),
    ...paragraphs(question.explanation),
  );
  const next = button("confirm", "primary", proceed, words.say("continue"));
  return {
    element: h("div", "screen page", h("div", "page-body", prose), h("div", "actions", next)),
    script: () => "",
  };
}

register("comprehension", {
  events: QUESTION.events,
  /** @param {ComprehensionStep} step */
  screen: (step, context) => questionScreen(step, context, context.words.say("comprehension")),
  translate: ({ question }, say) => ({
    question: { ...translatedQuestion(question, say), explanation: say(question.explanation) },
  }),
  explanation(step, answer) {
    if (answer === step.question.correct) return null;
    return (context, proceed) => explanationScreen(step, context, proceed);
  },
  // The right answer was shown on the strength of what was said.
  isFinal: true,
});
