/** The screen of toy_task.py: guess a state's worth, from 0 to 100. */

import { h, heading } from "../../dom.js";
import { stateCard } from "../../states.js";
import { register } from "../registry.js";

const QUESTION = "What is this worth, from 0 to 100?";

const isGuess = (answer) => Number.isInteger(answer) && answer >= 0 && answer <= 100;

function screen(step, context) {
  const { words, act } = context;
  const input = h("input", { class: "typed", inputmode: "numeric", "aria-label": QUESTION });
  const problem = h("p", { class: "problem", role: "alert" });
  const next = { class: "button primary", "data-action": "confirm" };
  const element = h(
    "form",
    "screen page guess",
    h("div", "prose question", heading(QUESTION), stateCard(context, step.state), input, problem),
    h("div", "actions", h("button", next, words.say("next"))),
  );
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    const answer = words.readNumber(input.value);
    if (isGuess(answer)) act({ type: "answer", answer });
    else problem.textContent = "Please type a whole number from 0 to 100.";
  });
  return { element, script: () => QUESTION };
}

register("guess", {
  screen,
  events: {
    answer: {
      allows: ({ answer }) => isGuess(answer),
      apply: ({ answer }, { state }) => ({ ...state, done: true, answer }),
    },
  },
});
