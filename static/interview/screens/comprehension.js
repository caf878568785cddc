/** After a wrong answer to the comprehension check: the right one, and why. */

/** @import {ComprehensionStep, Context, Screen} from "../types.js" */
import { button, h, heading, icon, paragraphs } from "../dom.js";
import { choicesOf } from "./question.js";

/** @type {(step: ComprehensionStep, context: Context, proceed: () => void) => Screen} */
export function explanationScreen({ question }, { words }, proceed) {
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
