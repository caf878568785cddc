/** Some years in full health for certain, against a chance of a whole lifetime. */

/** @import {SearchStep} from "../searching.js" */
/** @import {Context, Screen} from "../../types.js" */
import { CHANCES, certainty, death, healthy, risk } from "../chances.js";
import { choosingScreen } from "../choosing.js";
import { register } from "../registry.js";
import { SEARCH } from "../searching.js";

/** @typedef {SearchStep & {lifetime: number | null}} HorizonStep */

/** @type {(step: HorizonStep, context: Context) => Screen} */
function screen(step, context) {
  return choosingScreen(
    step,
    context,
    () => ({
      lead: context.words.say("horizon.lead"),
      accept: risk(context, healthy(context, step.lifetime ?? step.years), death(context)),
      refuse: certainty(context, healthy(context, step.years)),
    }),
    CHANCES,
  );
}

register("horizon", { ...SEARCH, screen });
