/** The chance board, and the tasks built on it: equivalent years, temporary states, the horizon. */

/** @import {Context, Screen, SearchStep} from "../types.js" */
/** @import {Alternative} from "./choosing.js" */
import { h } from "../dom.js";
import { lifeBar } from "../pictures/bar.js";
import { chancePie } from "../pictures/pie.js";
import { fullHealth, spellsOf, stateCard } from "../states.js";
import { choosingScreen } from "./choosing.js";

/**
 * @typedef {object} Fate One way that a choice can end.
 * @property {string} tone
 * @property {string} text
 * @property {HTMLElement[]} cards
 */

/** @type {(context: Context, years: number) => Fate} */
function healthy(context, years) {
  const { interview, words } = context;
  const text = words.say("fate.healthy", { span: words.span(years, interview.from_birth) });
  return { tone: "healthy", text, cards: [stateCard(context, fullHealth(interview.system))] };
}

/** @type {(context: Context, fromBirth?: boolean) => Fate} */
function death({ interview, words }, fromBirth = interview.from_birth) {
  return { tone: "dead", text: words.say(fromBirth ? "fate.birth" : "fate.now"), cards: [] };
}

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

/**
 * @param {Context} context
 * @param {Fate} good
 * @param {Fate} bad
 * @param {number} [held] The chance, where it does not follow the offer.
 * @returns {Alternative}
 */
function gamble(context, good, bad, held) {
  const pie = chancePie(context, [good, bad]);
  const cards = bad.cards.length ? bad.cards : good.cards;
  return { picture: pie.element, cards, draw: (amount) => pie.draw(held ?? amount) };
}

/** @type {(context: Context, fate: Fate) => Alternative} */
function certainty(context, fate) {
  const pie = chancePie(context, [fate]);
  const cards = fate.cards.length ? fate.cards : [stateCard(context, "dead")];
  return { picture: pie.element, cards, draw: () => pie.draw(100) };
}

/** @type {(step: SearchStep, context: Context) => Screen} */
export function gambleScreen(step, context) {
  return choosingScreen(step, context, (half) => {
    const [state, dead] = [illness(context, step), death(context)];
    const [risked, certain] = half === "better" ? [dead, state] : [state, dead];
    return {
      lead: context.words.say(`gamble.lead.${half}`),
      accept: gamble(context, healthy(context, step.years), risked),
      refuse: certainty(context, certain),
    };
  });
}

/** @type {(step: SearchStep, context: Context) => Screen} */
export function hyeScreen(step, context) {
  return choosingScreen(step, context, () => {
    const held = context.replay.work[step.after ?? 0].outcome?.amount;
    const bar = lifeBar(context, step.years);
    /** @param {number} years */
    const draw = (years) =>
      context.words.say("hye.certain", { life: bar.draw([{ tone: "healthy", years }]) });
    return {
      lead: context.words.say("hye.lead"),
      accept: { picture: bar.element, cards: healthy(context, step.years).cards, draw },
      refuse: gamble(context, healthy(context, step.years), death(context), held),
    };
  });
}

/** @type {(step: SearchStep, context: Context) => Screen} */
export function temporaryScreen(step, context) {
  const { interview, words } = context;
  const span = words.span(step.years, false);
  // Full health says what follows too, or it would read as a life that ends with the span.
  const footnote = words.say("temporary.card", { span, after: step.followed_by });
  /** @type {(state: string, tone: string) => Fate} */
  const passing = (state, tone) => {
    const cards = [stateCard(context, state, { title: words.say(`card.${tone}`), tone, footnote })];
    return { tone, text: words.say(`fate.${tone}`, { span }), cards };
  };
  return choosingScreen(step, context, () => {
    const risked = step.anchor ? passing(step.anchor, "other") : death(context, false);
    return {
      lead: words.say("temporary.lead", { span, after: step.followed_by }),
      accept: gamble(context, passing(fullHealth(interview.system), "healthy"), risked),
      refuse: certainty(context, passing(step.state, "ill")),
    };
  });
}

/** @type {(step: SearchStep, context: Context) => Screen} */
export function horizonScreen(step, context) {
  return choosingScreen(step, context, () => ({
    lead: context.words.say("horizon.lead"),
    accept: gamble(context, healthy(context, step.lifetime ?? step.years), death(context)),
    refuse: certainty(context, healthy(context, step.years)),
  }));
}
