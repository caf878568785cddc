/** A life as a bar, drawn to scale. */

/** @import {Context} from "../types.js" */
import { h } from "../dom.js";
import { legendRow } from "./legend.js";

/** @typedef {{tone: string, years: number}} Spell */

/** @param {number} scale */
function marksOf(scale) {
  const stride = [1, 2, 5, 10, 20].find((years) => scale / years <= 10) ?? 50;
  const marks = [];
  for (let year = 0; year < scale - stride * 0.6; year += stride) marks.push(year);
  return [...(marks.length ? marks : [0]), scale];
}

/**
 * @param {Context} context
 * @param {number} scale The years that the whole track stands for.
 */
export function lifeBar({ interview, words }, scale, { legend = true } = {}) {
  const fromBirth = interview.from_birth;
  const track = h("div", "track");
  const marks = marksOf(scale).map((year) => {
    const mark = h("span", "", words.number(Number(year.toFixed(2))));
    mark.style.setProperty("--at", String(year / scale));
    return mark;
  });
  const axis = h("div", "axis", ...marks);
  const unit = h("div", "axis-unit", words.say(fromBirth ? "life.axis.birth" : "life.axis.now"));
  const list = h("ul", "legend");
  const drawing = h("div", { "aria-hidden": true }, unit, track, axis);
  const death = words.say(fromBirth ? "fate.birth" : "fate.now");
  const end = legendRow("over");
  /** @type {{part: HTMLElement, row: ReturnType<typeof legendRow>}[]} */
  const drawn = [];
  return {
    element: h("div", legend ? "picture life" : "life", drawing, legend && list),
    /**
     * @param {Spell[]} spells The same tones on every call, so that their lengths can glide.
     * @returns {string} The life in words.
     */
    draw(spells) {
      const lived = [];
      for (const [i, { tone, years }] of spells.entries()) {
        if (!drawn[i]) {
          drawn[i] = { part: h("div", `spell tone-${tone}`), row: legendRow(tone) };
          track.append(drawn[i].part);
          list.append(drawn[i].row.element);
        }
        const duration = words.duration(Number(years.toFixed(9)));
        const where = words.say(`life.${tone}`);
        drawn[i].part.style.inlineSize = `${(100 * years) / scale}%`;
        drawn[i].row.set(duration, where);
        if (years) lived.push(words.say("life.spell", { duration, where }));
      }
      if (!end.element.parentNode) list.append(end.element);
      if (!lived.length) {
        end.set(death, "");
        return death;
      }
      end.set("", words.say("life.end"));
      const life = lived.reduce((first, next) => words.say("life.then", { first, next }));
      return words.say("life.spoken", { life });
    },
  };
}
