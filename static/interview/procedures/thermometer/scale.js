/** The 0–100 scale, and the arranging of cards beside it so that none hides another. */

/** @import {Words} from "../../wording.js" */
import { fill, h, svg } from "../../dom.js";

const GAP_PX = 3;

/**
 * Tops for boxes in a column, each as near to its wanted centre as the others allow. Boxes that
 * collide are pooled and centred together.
 * @param {{centre: number, height: number}[]} boxes From the top down.
 * @param {number} room
 */
function spread(boxes, room) {
  /** @type {{top: number, height: number, wishes: number[], offsets: number[]}[]} */
  const pools = [];
  for (const { centre, height } of boxes) {
    let pool = { top: 0, height: height + GAP_PX, wishes: [centre - height / 2], offsets: [0] };
    for (;;) {
      const { wishes, offsets } = pool;
      const mean = wishes.reduce((sum, wish, i) => sum + wish - offsets[i], 0) / wishes.length;
      pool.top = Math.max(0, Math.min(mean, room + GAP_PX - pool.height));
      const above = pools.at(-1);
      if (!above || above.top + above.height <= pool.top) break;
      pools.pop();
      pool = {
        top: 0,
        height: above.height + pool.height,
        wishes: [...above.wishes, ...wishes],
        offsets: [...above.offsets, ...offsets.map((offset) => offset + above.height)],
      };
    }
    pools.push(pool);
  }
  return pools.flatMap(({ top, offsets }) => offsets.map((offset) => top + offset));
}

export class Scale {
  /** Exactly as tall as the range: 100 is its top edge, and 0 its bottom edge. */
  range = h("div", { class: "scale", "aria-hidden": true });
  column = h("div", "placed");
  #leaders = svg("svg", { class: "leaders", "aria-hidden": true });
  #cursor = h("div", { class: "scale-cursor", hidden: true });

  /**
   * @param {Words} words
   * @param {string} label
   */
  constructor(words, label) {
    this.words = words;
    const ticks = Array.from({ length: 21 }, (_, i) => {
      const tick = h("div", i % 2 ? "tick" : "tick major");
      if (i % 2 === 0) tick.append(h("span", "", words.number(i * 5)));
      tick.style.setProperty("--at", String(i * 5));
      return tick;
    });
    fill(this.range, h("div", "tube"), ...ticks, this.#cursor);
    /** @param {string} end */
    const caption = (end) => h("p", `scale-end ${end}`, words.say(`thermometer.${end}`));
    this.element = h(
      "div",
      { class: "board thermometer", role: "group", "aria-label": label },
      caption("best"),
      this.range,
      caption("worst"),
      this.#leaders,
      this.column,
    );
  }

  /** @param {MouseEvent} point */
  readingAt({ clientY }) {
    const { bottom, height } = this.range.getBoundingClientRect();
    return Math.max(0, Math.min(100, Math.round((100 * (bottom - clientY)) / height)));
  }

  /** @param {number | null} reading Where a card would land, while it is dragged. */
  point(reading) {
    this.#cursor.hidden = reading === null;
    if (reading === null) return;
    this.#cursor.style.setProperty("--at", String(reading));
    fill(this.#cursor, h("span", "", this.words.number(reading)));
  }

  /** @param {{chip: HTMLElement, reading: number}[]} cards In the column, from the top down. */
  arrange(cards) {
    const { column } = this;
    const room = column.clientHeight;
    const heights = () => cards.map(({ chip }) => chip.offsetHeight);
    column.style.setProperty("--share", `${Math.floor(room / (cards.length || 1)) - GAP_PX}px`);
    for (const lines of [12, 4, 3, 2, 1]) {
      column.style.setProperty("--lines", String(lines));
      column.classList.toggle("crowded", lines < 4);
      if (heights().reduce((sum, height) => sum + height + GAP_PX, 0) <= room + GAP_PX) break;
    }
    const range = this.range.getBoundingClientRect();
    const origin = range.bottom - column.getBoundingClientRect().top;
    const boxes = heights().map((height, i) => {
      return { height, centre: origin - (range.height * cards[i].reading) / 100 };
    });
    const width = this.#leaders.getBoundingClientRect().width;
    const leaders = spread(boxes, room).map((top, i) => {
      const { chip } = cards[i];
      const [from, to] = [boxes[i].centre, top + boxes[i].height / 2];
      chip.style.insetBlockStart = `${top}px`;
      return svg(
        "g",
        { class: chip.getAttribute("aria-pressed") === "true" && "selected" },
        svg("path", { d: `M0 ${from}H${width * 0.25}L${width * 0.85} ${to}H${width}` }),
        svg("circle", { cy: from, r: 6 }),
      );
    });
    fill(this.#leaders, ...leaders);
  }
}
