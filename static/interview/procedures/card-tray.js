/** What the tasks that place cards share: a tray of cards, the one in hand, and Confirm. */

/** @import {Context, EventRule, Inconsistency, StepInReplay, System, TaskStep} from "../types.js" */
import { button, fill, h, heading, setEnabled } from "../dom.js";
import { fullHealth, pits, stateCard, summary } from "../states.js";

/** @typedef {TaskStep & {cards: string[], attribute: number, top: string | null}} CardsStep */

/** @type {EventRule<CardsStep>} */
export const PLACE = {
  apply: ({ card = "", position = 0 }, { state }) => ({
    ...state,
    placed: { ...state.placed, [card]: position },
  }),
};

/**
 * @typedef {(step: CardsStep, placed: Record<string, number>) => string | null} Lacking What is
 *   needed before the step can be confirmed. Its words are under `sorting.needs`.
 */

/** @type {Lacking} */
export const lackingCards = (step, placed) =>
  Object.keys(placed).length < step.cards.length ? "cards" : null;

/** @type {(lacking: Lacking) => EventRule<CardsStep>} */
export const confirmUnless = (lacking) => ({
  allows: (_event, { step, state }) => !lacking(step, state.placed),
  apply: (_event, { state }) => ({ ...state, done: true }),
});

/** @type {(at: StepInReplay<CardsStep>, system: System) => Inconsistency | null} */
export function inconsistency({ step, number, state: { placed } }, system) {
  const living = step.cards.filter((card) => card !== "dead").map((card) => placed[card]);
  /** @param {string} kind */
  const found = (kind) => ({ kind, step: number });
  if (step.attribute) return Math.max(...living) > placed[1] ? found("above-level-1") : null;
  if (Math.max(...living) > placed[fullHealth(system)]) return found("above-full-health");
  return Math.min(...living) < placed[pits(system)] ? found("below-pits") : null;
}

/** The lines that the tray and the card in hand can share. Past that, the tray shows letters. */
const LINES = 12;

export class CardTray {
  /** @type {string | null} The card in hand. */
  selected = null;
  onSelect = () => {};

  /**
   * @param {CardsStep} step
   * @param {Context} context
   * @param {{title: string, lead: string, board: HTMLElement, controls?: HTMLElement,
   *   lacking: Lacking}} parts
   */
  constructor(step, context, { title, lead, board, controls, lacking }) {
    const { words, act } = context;
    this.step = step;
    this.context = context;
    this.lacking = lacking;
    this.chips = new Map(step.cards.map((card) => [card, this.#chip(card)]));
    const lines = 2 * step.cards.length + context.interview.system.attributes.length;
    const tiled = !step.attribute && lines > LINES;
    const label = words.say("sorting.tray");
    this.unplaced = h("div", {
      class: tiled ? "tray tiled" : "tray",
      role: "group",
      "aria-label": label,
    });
    const wholes = step.attribute ? [] : step.cards.map((card) => this.#whole(card));
    const hint = h("p", "reader-hint", words.say("sorting.hint"));
    this.reader = h("div", { class: "reader", "aria-live": "polite" }, hint, ...wholes);
    this.waiting = h("p", { id: "waiting", class: "waiting-for" });
    this.confirm = button(
      "confirm",
      "primary",
      () => act({ type: "confirm" }),
      words.say("confirm"),
    );
    this.confirm.setAttribute("aria-describedby", "waiting");
    this.element = h(
      "div",
      // It takes the focus from a press on its background, so that the keys still reach it.
      { class: `screen sorting ${step.attribute ? "levels" : "states"}`, tabindex: -1 },
      h("div", "asking", heading(title), h("p", "lead", lead)),
      h("div", "hand", this.unplaced, !step.attribute && this.reader),
      board,
      controls,
      h("div", "actions", this.waiting, this.confirm),
    );
    if (tiled) this.selected = step.cards.find((card) => !(card in this.placed)) ?? null;
  }

  get placed() {
    return this.context.replay.work[this.context.number].placed;
  }

  /** @param {string} card */
  text(card) {
    const attribute = this.context.interview.system.attributes[this.step.attribute - 1];
    return attribute ? attribute.levels[Number(card) - 1] : summary(this.context, card);
  }

  /** @param {string} card A whole state's code or letter. Other cards go by their words. */
  letter(card) {
    const { interview, words } = this.context;
    const plain = ["dead", fullHealth(interview.system)];
    if (this.step.attribute || plain.includes(card)) return "";
    const at = this.step.cards.filter((each) => !plain.includes(each)).indexOf(card);
    return interview.card_codes[card] ?? words.say("sorting.letters").split(" ")[at] ?? "";
  }

  /** @param {string} card */
  chip(card) {
    return /** @type {HTMLButtonElement} */ (this.chips.get(card));
  }

  /** @param {string} card */
  select(card) {
    this.selected = card;
    this.#showHand();
    this.onSelect();
  }

  /** @param {string} card What follows the pointer in a drag. */
  lift(card) {
    this.select(card);
    return h("div", { class: "ghost", "aria-hidden": true }, h("div", "chip", ...this.#face(card)));
  }

  /**
   * The card that a key press moves: the one with the focus, or else the one in hand.
   * @param {KeyboardEvent} event
   */
  cardFor(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return null;
    const focused = /** @type {Element} */ (event.target).closest(".chip[data-card]");
    const card = focused?.getAttribute("data-card") ?? this.selected;
    if (card) {
      event.preventDefault();
      this.select(card);
    }
    return card;
  }

  /** @param {() => void} arrange Puts the placed cards on the board. */
  update(arrange) {
    const { words } = this.context;
    const focused = document.activeElement;
    const left = this.step.cards.filter((card) => !(card in this.placed));
    if (
      left.length !== this.unplaced.children.length ||
      left.some((c) => !this.unplaced.contains(this.chip(c)))
    ) {
      fill(this.unplaced, ...left.map((card) => this.chip(card)));
    }
    arrange();
    this.#showHand();
    // Moving an element drops its focus, and the keyboard must go on working.
    if (focused !== document.activeElement && this.selected) {
      const target =
        focused instanceof HTMLElement && focused.isConnected ? focused : this.chip(this.selected);
      target.focus({ preventScroll: true });
    }
    const lack = this.lacking(this.step, this.placed);
    this.waiting.textContent = words.say(`sorting.needs.${lack ?? "nothing"}`, {
      count: left.length,
    });
    setEnabled(this.confirm, !lack);
  }

  /** @param {string} where Says where the card in hand has gone, and what is left to do. */
  announce(where) {
    this.context.announce(`${where} ${this.waiting.textContent}`);
  }

  #showHand() {
    const card = this.selected;
    for (const [each, chip] of this.chips) chip.setAttribute("aria-pressed", String(each === card));
    for (const page of this.reader.children) {
      page.classList.toggle("open", page.getAttribute("data-card") === card);
    }
  }

  /** @param {string} card */
  #whole(card) {
    const { interview, words } = this.context;
    const letter = !interview.card_codes[card] && this.letter(card);
    const title = letter ? words.say("sorting.card", { letter }) : undefined;
    const whole = stateCard(this.context, card, { title });
    whole.dataset.card = card;
    return whole;
  }

  /** @param {string} card */
  #face(card) {
    const letter = this.letter(card);
    return [letter && h("bdi", "chip-letter", letter), h("span", "chip-text", this.text(card))];
  }

  /** @param {string} card */
  #chip(card) {
    const chip = h(
      "button",
      { type: "button", class: "chip", "data-card": card },
      ...this.#face(card),
    );
    chip.addEventListener("click", () => this.select(card));
    return chip;
  }
}
