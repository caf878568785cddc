/** The time trade-off: two lives on one scale, with a picture for each worse-than-dead form. */

/** @import {Spell} from "../pictures.js" */
/** @import {SearchStep} from "../searching.js" */
/** @import {Context, Screen} from "../../types.js" */
import { fullHealth, stateCard } from "../../states.js";
import { choosingScreen } from "../choosing.js";
import { pair } from "../pages.js";
import { lifeBar } from "../pictures.js";
import { lookUp, register } from "../registry.js";
import { isSearch, SEARCH } from "../searching.js";

/** @typedef {SearchStep & {form: string}} TradeOffStep */

/** @type {(years: number) => Spell} */
const healthy = (years) => ({ tone: "healthy", years });
/** @type {(years: number) => Spell} */
const ill = (years) => ({ tone: "ill", years });

/**
 * The life that is offered and the one that stays put, for t healthy years out of a duration T.
 * @type {Record<string, (t: number, T: number) => [Spell[], Spell[]]>}
 */
const LIVES = {
  better: (t, T) => [[healthy(t)], [ill(T)]],
  torrance: (t, T) => [[healthy(t), ill(T - t)], []],
  mvh: (t, T) => [[ill(T - t), healthy(t)], []],
  composite: (t, T) => [[healthy(t)], [healthy(T), ill(T)]],
};

/** @type {(step: TradeOffStep, context: Context) => Screen} */
function screen(step, context) {
  const { interview, words } = context;
  return choosingScreen(
    step,
    context,
    (half) => {
      const form = half === "better" ? half : step.form;
      const scale = form === "composite" ? 2 * step.years : step.years;
      const [accept, refuse] = [0, 1].map((side) => {
        /** @param {number} t */
        const life = (t) => lookUp(LIVES, form, "form of trade-off")(t, step.years)[side];
        const tones = life(0).map(({ tone }) => tone);
        const well = tones.length ? fullHealth(interview.system) : "dead";
        const bar = lifeBar(context, scale);
        return {
          picture: bar.element,
          cards: [stateCard(context, tones.includes("ill") ? step.state : well)],
          /** @param {number} t */
          draw: (t) => bar.draw(life(t)),
        };
      });
      const start = words.say(interview.from_birth ? "life.start.birth" : "life.start.now");
      const lead = words.say(`life.lead.${form}`, { start, duration: words.duration(step.years) });
      return { lead, accept, refuse };
    },
    { noun: "life", worseNote: `note.worse.${step.form}` },
  );
}

/** @type {(context: Context, scale: number, lives: Spell[][]) => Element[]} */
function lives(context, scale, spells) {
  const bars = spells.map((life) => {
    const bar = lifeBar(context, scale);
    bar.draw(life);
    return bar.element;
  });
  return pair(context, "life", bars);
}

/** @param {Context} context The duration of the next task, so that the picture matches it. */
function comingYears({ replay, number }) {
  return replay.steps.slice(number).find(isSearch)?.years ?? 10;
}

/** @param {Context} context */
function figure(context) {
  const years = comingYears(context);
  return lives(context, years, [[{ tone: "healthy", years: years / 2 }], [{ tone: "ill", years }]]);
}

/** @param {Context} context */
function leadTimeFigure(context) {
  const years = comingYears(context);
  const lead = { tone: "healthy", years };
  return lives(context, 2 * years, [[lead], [lead, { tone: "ill", years }]]);
}

register("trade-off", {
  ...SEARCH,
  screen,
  figures: { "trade-off": figure, "lead-time": leadTimeFigure },
  display: () => ({ example: "trade-off" }),
});
