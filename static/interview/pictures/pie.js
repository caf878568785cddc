/** Chances, as a pie and in numbers. */

/** @import {Context} from "../types.js" */
import { h, svg } from "../dom.js";
import { legendRow } from "./legend.js";

/** Large, since browsers measure a small circle's length too roughly for a true slice. */
const RADIUS = 1000;

/**
 * @param {Context} context
 * @param {{tone: string, text: string}[]} fates One that is certain, or a good and a bad one.
 */
export function chancePie({ words }, fates) {
  const [good, bad = good] = fates;
  // A stroke as wide as its circle is a disc, and a dash of it is a slice that CSS can animate.
  const ring = { r: RADIUS / 2, "stroke-width": RADIUS, transform: "rotate(-90)" };
  const slice = svg("circle", { ...ring, class: `slice tone-${good.tone}` });
  const isGamble = fates.length > 1;
  const pie = svg(
    "svg",
    { class: "pie", viewBox: "-1020 -1020 2040 2040", "aria-hidden": true },
    svg("circle", { r: RADIUS, class: `disc tone-${bad.tone}` }),
    isGamble && slice,
    svg("circle", { r: RADIUS, class: "rim" }),
  );
  const rows = fates.map(({ tone }) => legendRow(tone));
  return {
    element: h("div", "picture chances", pie, h("ul", "legend", ...rows.map((row) => row.element))),
    /**
     * @param {number} chance Of the good fate, in percent.
     * @returns {string} The same in words.
     */
    draw(chance) {
      if (!isGamble) {
        rows[0].set(words.say("chance.certain"), good.text);
        return words.say("chance.certain.spoken", { fate: good.text });
      }
      slice.style.strokeDasharray = `${(Math.PI * RADIUS * chance) / 100} ${4 * RADIUS}`;
      const [win, lose] = [words.percent(chance), words.percent(100 - chance)];
      rows[0].set(win, words.say("chance.of", { fate: good.text }));
      rows[1].set(lose, words.say("chance.of", { fate: bad.text }));
      return words.say("chance.spoken", { win, good: good.text, lose, bad: bad.text });
    },
  };
}
