/** The screen for each kind of step. A new kind of task adds one module, and one line here. */

/** @import {Context, Screen, Step} from "../types.js" */
import { gambleScreen, horizonScreen, hyeScreen, temporaryScreen } from "./gamble.js";
import { admissionScreen } from "./interludes.js";
import { closingScreen, consentScreen, instructionsScreen } from "./pages.js";
import { questionScreen } from "./question.js";
import { rankingScreen } from "./ranking.js";
import { reviewScreen } from "./review.js";
import { thermometerScreen } from "./thermometer.js";
import { tradeOffScreen } from "./trade-off.js";

/** @type {{[Kind in Step["kind"]]: (step: Step & {kind: Kind}, context: Context) => Screen}} */
const SCREENS = {
  consent: consentScreen,
  instructions: instructionsScreen,
  closing: closingScreen,
  thermometer: thermometerScreen,
  ranking: rankingScreen,
  gamble: gambleScreen,
  hye: hyeScreen,
  temporary: temporaryScreen,
  horizon: horizonScreen,
  "trade-off": tradeOffScreen,
  review: reviewScreen,
  question: questionScreen,
  assessment: questionScreen,
  screening: questionScreen,
  admission: admissionScreen,
  comprehension: questionScreen,
};

/**
 * @template {Step["kind"]} Kind
 * @param {Step & {kind: Kind}} step
 * @param {Context} context
 */
export function screenFor(step, context) {
  /** @type {Kind} */
  const kind = step.kind;
  return SCREENS[kind](step, context);
}
