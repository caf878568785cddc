/** What the room display shows at each phase. */

/** @import {Context} from "../interview/types.js" */
/** @import {Display} from "./types.js" */
import { h, heading, paragraphs } from "../interview/dom.js";
import { figure } from "../interview/pictures/figures.js";
import { spellsOf, stateCard } from "../interview/states.js";
import { revealed } from "./revealed.js";

/** @typedef {{parts: import("../interview/dom.js").Child[], draw?: (stage: Display["stage"]) => void}} Scene */

/** @type {(title: string, text: HTMLElement[], picture?: HTMLElement | null | false) => Scene} */
function page(title, text, picture) {
  return { parts: [h("div", "page-body", h("div", "prose", heading(title), ...text), picture)] };
}

/** @type {(context: Context, display: Display) => Scene} */
export function sceneFor(context, { stage: { phase, first }, entrance }) {
  const { words, interview } = context;
  const step = interview.plan.steps[first];
  /** @param {string} key */
  const say = (key) => words.say(`panel.display.${key}`);
  if (phase === "lobby") {
    if (!entrance) return page(say("lobby"), []);
    const way = [
      h("p", "", say("scan")),
      h("p", { class: "address", dir: "ltr" }, entrance.address),
      h("p", { class: "code", dir: "ltr" }, entrance.code),
    ];
    return page(say("lobby"), way, h("img", { class: "qr", src: entrance.picture, alt: "QR" }));
  }
  if (phase === "together" && step.kind === "instructions") {
    return page(step.title, paragraphs(step.text), step.figure && figure(step.figure, context));
  }
  if (phase === "together" || phase === "alone" || phase === "end" || !("table" in step)) {
    const picture = phase === "together" && "cards" in step && figure(step.kind, context);
    return page(say(phase), paragraphs(say(`${phase}.text`)), picture);
  }
  const cards = spellsOf(step.state, step.years).map(({ state, years }) =>
    stateCard(context, state, { footnote: words.span(years, false) }),
  );
  /** @type {(title: string, other: HTMLElement) => Scene["parts"]} */
  const beside = (title, other) => [
    heading(title),
    h("div", "beside", h("div", "", ...cards), other),
  ];
  if (phase === "answer") {
    const kind = step.kind === "gamble" ? "gamble" : "trade-off";
    const example = [figure(kind, context), h("p", "", say(`example.${kind}`))];
    return {
      parts: beside(say("answer"), h("div", "example", h("h2", "", say("example")), ...example)),
    };
  }
  const answers = revealed(words);
  return { parts: beside(words.say(`panel.${phase}`), answers.element), draw: answers.draw };
}
