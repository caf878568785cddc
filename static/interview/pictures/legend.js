/** The figures and words beside a picture, so that colour never carries the meaning alone. */

import { h } from "../dom.js";

/** @param {string} tone */
export function legendRow(tone) {
  const amount = h("strong", "amount");
  const text = h("span");
  return {
    element: h("li", `tone-${tone}`, h("span", "swatch"), h("span", "key", amount, " ", text)),
    /** @type {(figure: string, words: string) => void} */
    set(figure, words) {
      const changed = amount.textContent && amount.textContent !== figure;
      amount.textContent = figure;
      text.textContent = words;
      if (changed && !matchMedia("(prefers-reduced-motion: reduce)").matches) {
        amount.animate({ backgroundColor: ["#ffe58a", "#ffe58a00"] }, 1200);
      }
    },
  };
}
