/** Steps that are read rather than worked: consent, instructions and the last chance to undo. */

/** @import {Context, PageStep, Screen} from "../types.js" */
import { button, fill, h, heading, paragraphs } from "../dom.js";
import { figure } from "../pictures/figures.js";

/**
 * @param {{title: string, text: string, figure?: PageStep["figure"]}} content
 * @param {Context} context
 * @param {...HTMLElement} buttons
 */
function page(content, context, ...buttons) {
  const prose = h("div", "prose", heading(content.title), ...paragraphs(content.text));
  const picture = content.figure && figure(content.figure, context);
  return [h("div", "page-body", prose, picture), h("div", "actions", ...buttons)];
}

/** @type {(step: PageStep, context: Context) => Screen} */
export function instructionsScreen(step, context) {
  const { words, act } = context;
  const next = button("confirm", "primary", () => act({ type: "confirm" }), words.say("continue"));
  return {
    element: h("div", "screen page", ...page(step, context, next)),
    script: () => words.say("instructions.script"),
  };
}

/** @type {(step: PageStep, context: Context) => Screen} */
export function closingScreen(_step, context) {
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
export function consentScreen(step, context) {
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
