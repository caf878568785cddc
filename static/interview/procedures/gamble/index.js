/** The standard gamble: a state for certain, against a chance of full health or death. */

/** @import {Fate} from "../chances.js" */
/** @import {SearchStep} from "../searching.js" */
/** @import {Context, Screen} from "../../types.js" */
import { h } from "../../dom.js";
import { fullHealth, spellsOf, stateCard } from "../../states.js";
import { CHANCES, certainty, death, healthy, risk } from "../chances.js";
import { choosingScreen } from "../choosing.js";
import { pair } from "../pages.js";
import { chancePie, lifeBar } from "../pictures.js";
import { register } from "../registry.js";
import { SEARCH } from "../searching.js";

/** @type {(context: Context, step: SearchStep) => Fate} */
function illness(context, step) {
  const { interview, words } = context;
  const span = words.span(step.years, interview.from_birth);
  const spells = spellsOf(step.state, step.years);
  if (spells.length === 1) {
    const cards = [stateCard(context, step.state)];
    return { tone: "ill", text: words.say("fate.ill", { span }), cards };
  }
  const best = fullHealth(interview.system);
  const parts = spells.map(({ state, years }) => ({
    tone: state === best ? "healthy" : "ill",
    years,
  }));
  const bar = lifeBar(context, step.years, { legend: false });
  bar.draw(parts);
  const cards = spells.map(({ state, years }, i) => {
    const key = `profile.${i ? "then" : "first"}.${parts[i].tone}`;
    const title = words.say(key, { duration: words.duration(years) });
    if (state !== best) return stateCard(context, state, { title });
    return h("div", "card tone-healthy", h("p", "card-title", title));
  });
  return { tone: "ill", text: words.say("fate.profile", { span }), cards: [bar.element, ...cards] };
}

/** @type {(step: SearchStep, context: Context) => Screen} */
function screen(step, context) {
  return choosingScreen(
    step,
    context,
    (half) => {
      const [state, dead] = [illness(context, step), death(context)];
      const [risked, certain] = half === "better" ? [dead, state] : [state, dead];
      return {
        lead: context.words.say(`gamble.lead.${half}`),
        accept: risk(context, healthy(context, step.years), risked),
        refuse: certainty(context, certain),
      };
    },
    CHANCES,
  );
}

/** @param {Context} context */
function figure(context) {
  const fates = [
    [["ill", "figure.ill"]],
    [
      ["healthy", "figure.healthy"],
      ["dead", "figure.dead"],
    ],
  ];
  const pies = fates.map((sides) => {
    const pie = chancePie(
      context,
      sides.map(([tone, key]) => ({ tone, text: context.words.say(key) })),
    );
    pie.draw(70);
    return pie.element;
  });
  return pair(context, "choice", pies);
}

register("gamble", {
  ...SEARCH,
  screen,
  figures: { gamble: figure },
  display: () => ({ example: "gamble" }),
});
