/** Illustrations for instruction pages, in the shapes and colours of the tasks themselves. */

/** @import {Context, Figure} from "../types.js" */
import { h, svg } from "../dom.js";
import { lifeBar } from "./bar.js";
import { chancePie } from "./pie.js";

/** @type {(y: number, x: number, width: number) => SVGElement} */
function blankCard(y, x, width) {
  return svg(
    "g",
    { transform: `translate(${x} ${y - 20})` },
    svg("rect", { class: "sketch-card", width, height: 40, rx: 8 }),
    svg("path", { class: "sketch-text", d: `M14 14h${width * 0.7}M14 26h${width * 0.45}` }),
  );
}

/** @type {(context: Context, key: string, drawing: SVGElement[]) => Element[]} */
function sketch({ words }, key, drawing) {
  return [
    h("p", "sketch-end", words.say(`${key}.best`)),
    svg("svg", { class: "sketch", viewBox: "0 0 300 280" }, ...drawing),
    h("p", "sketch-end", words.say(`${key}.worst`)),
  ];
}

/** @type {(context: Context, noun: string, pictures: HTMLElement[]) => Element[]} */
function pair({ words }, noun, pictures) {
  return pictures.map((picture, i) => {
    const name = words.say(`${noun}.name`, {
      letter: words.say(i ? "choice.second" : "choice.first"),
    });
    return h("div", "sample", h("p", "sample-name", name), picture);
  });
}

/** @type {(context: Context, scale: number, lives: import("./bar.js").Spell[][]) => Element[]} */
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
  const next = replay.steps.slice(number).find((step) => "table" in step);
  return next && "years" in next ? next.years : 10;
}

/** @type {Record<Figure, (context: Context) => Element[]>} */
const FIGURES = {
  thermometer(context) {
    const tube = svg("rect", { class: "sketch-tube", x: 58, y: 14, width: 16, height: 252, rx: 8 });
    const marks = [100, 50, 0].map((reading) =>
      svg("text", { x: 26, y: 266 - reading * 2.4 }, context.words.number(reading)),
    );
    const cards = [20, 88, 188, 260].flatMap((y) => [
      svg("path", { class: "sketch-line", d: `M66 ${y}h44` }),
      svg("circle", { class: "sketch-dot", cx: 66, cy: y, r: 6 }),
      blankCard(y, 110, 180),
    ]);
    return sketch(context, "figure", [tube, ...marks, ...cards]);
  },
  ranking(context) {
    const places = [1, 2, 3, 4].flatMap((place) => {
      const y = place * 70 - 35;
      const tied = [blankCard(y, 60, 110), blankCard(y, 180, 110)];
      const label = svg("text", { x: 26, y: y + 6 }, context.words.number(place));
      return [label, ...(place === 3 ? tied : [blankCard(y, 60, 230)])];
    });
    return sketch(context, "figure", places);
  },
  gamble(context) {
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
  },
  "trade-off"(context) {
    const years = comingYears(context);
    return lives(context, years, [
      [{ tone: "healthy", years: years / 2 }],
      [{ tone: "ill", years }],
    ]);
  },
  "lead-time"(context) {
    const years = comingYears(context);
    const lead = { tone: "healthy", years };
    return lives(context, 2 * years, [[lead], [lead, { tone: "ill", years }]]);
  },
};

/** @type {(name: Figure, context: Context) => HTMLElement} */
export function figure(name, context) {
  const label = context.words.say(`figure.${name}`);
  return h("div", { class: "figure", role: "img", "aria-label": label }, ...FIGURES[name](context));
}
