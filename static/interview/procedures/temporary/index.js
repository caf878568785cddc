/** A state that passes, against a chance of full health or of something worse. */

/** @import {Fate} from "../chances.js" */
/** @import {SearchStep} from "../searching.js" */
/** @import {Context, Screen} from "../../types.js" */
import { fullHealth, stateCard } from "../../states.js";
import { CHANCES, certainty, death, risk } from "../chances.js";
import { choosingScreen } from "../choosing.js";
import { register } from "../registry.js";
import { SEARCH } from "../searching.js";

/** @typedef {SearchStep & {followed_by: string}} TemporaryStep */

/** @type {(step: TemporaryStep, context: Context) => Screen} */
function screen(step, context) {
  const { interview, words } = context;
  const span = words.span(step.years, false);
  // Full health says what follows too, or it would read as a life that ends with the span.
  const footnote = words.say("temporary.card", { span, after: step.followed_by });
  /** @type {(state: string, tone: string) => Fate} */
  const passing = (state, tone) => {
    const cards = [stateCard(context, state, { title: words.say(`card.${tone}`), tone, footnote })];
    return { tone, text: words.say(`fate.${tone}`, { span }), cards };
  };
  return choosingScreen(
    step,
    context,
    () => {
      const risked = step.anchor ? passing(step.anchor, "other") : death(context, false);
      return {
        lead: words.say("temporary.lead", { span, after: step.followed_by }),
        accept: risk(context, passing(fullHealth(interview.system), "healthy"), risked),
        refuse: certainty(context, passing(step.state, "ill")),
      };
    },
    CHANCES,
  );
}

register("temporary", {
  ...SEARCH,
  screen,
  translate: (step, say) => ({ followed_by: say(step.followed_by) }),
});
