/** The time trade-off: two lives on one scale, with a picture for each worse-than-dead form. */

/** @import {Context, Screen, SearchStep} from "../types.js" */
/** @import {Spell} from "../pictures/bar.js" */
import { lifeBar } from "../pictures/bar.js";
import { fullHealth, stateCard } from "../states.js";
import { choosingScreen } from "./choosing.js";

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

/** @type {(step: SearchStep, context: Context) => Screen} */
export function tradeOffScreen(step, context) {
  const { interview, words } = context;
  return choosingScreen(step, context, (half) => {
    const form = half === "better" ? half : step.form;
    const scale = form === "composite" ? 2 * step.years : step.years;
    const [accept, refuse] = [0, 1].map((side) => {
      /** @param {number} t */
      const life = (t) => LIVES[form](t, step.years)[side];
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
  });
}
