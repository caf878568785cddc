/** The chance board, on which several tasks are built. */

/** @import {Alternative} from "./choosing.js" */
/** @import {Context} from "../types.js" */
import { fullHealth, stateCard } from "../states.js";
import { chancePie } from "./pictures.js";

/** How `choosingScreen` speaks of a choice between chances. */
export const CHANCES = { noun: "choice", worseNote: "note.worse.gamble" };

/**
 * @typedef {object} Fate One way that a choice can end.
 * @property {string} tone
 * @property {string} text
 * @property {HTMLElement[]} cards
 */

/** @type {(context: Context, years: number) => Fate} */
export function healthy(context, years) {
  const { interview, words } = context;
  const text = words.say("fate.healthy", { span: words.span(years, interview.from_birth) });
  return { tone: "healthy", text, cards: [stateCard(context, fullHealth(interview.system))] };
}

/** @type {(context: Context, fromBirth?: boolean) => Fate} */
export function death({ interview, words }, fromBirth = interview.from_birth) {
  return { tone: "dead", text: words.say(fromBirth ? "fate.birth" : "fate.now"), cards: [] };
}

/**
 * @param {Context} context
 * @param {Fate} good
 * @param {Fate} bad
 * @param {number} [held] The chance, where it does not follow the offer.
 * @returns {Alternative}
 */
export function risk(context, good, bad, held) {
  const pie = chancePie(context, [good, bad]);
  const cards = bad.cards.length ? bad.cards : good.cards;
  return { picture: pie.element, cards, draw: (amount) => pie.draw(held ?? amount) };
}

/** @type {(context: Context, fate: Fate) => Alternative} */
export function certainty(context, fate) {
  const pie = chancePie(context, [fate]);
  const cards = fate.cards.length ? fate.cards : [stateCard(context, "dead")];
  return { picture: pie.element, cards, draw: () => pie.draw(100) };
}
