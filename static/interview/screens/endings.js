/** Where an interview rests or ends, and where a respondent can withdraw. */

/** @import {Context, Screen} from "../types.js" */
/** @import {Child} from "../dom.js" */
/** @import {AdmissionState} from "../admission-state.js" */
import { button, fill, h, heading, setEnabled } from "../dom.js";
import { respondentTotal } from "../procedures/registry.js";
import { interlude } from "./interludes.js";

const ASK_AGAIN_MS = 2000;

/** @type {(context: Pick<Context, "interview" | "words">) => Child} */
function exit({ interview, words }) {
  const link = { class: "button quiet", href: interview.exit_url ?? "", "data-action": "exit" };
  return interview.exit_url && h("a", link, words.say("exit"));
}

/**
 * The interview holds something that these scripts do not know. Newer ones may.
 * @param {Pick<Context, "interview" | "words">} context
 * @param {Error} error
 * @param {HTMLElement} delivery
 * @param {() => void} reload
 * @returns {Screen}
 */
export function unknownScreen(context, error, delivery, reload) {
  const { words } = context;
  const element = h(
    "div",
    { class: "screen interlude", "data-screen": "unknown" },
    heading(words.say("closed.refused")),
    h("p", "", words.say("closed.refused.text")),
    h("p", { class: "reference", lang: "en", dir: "ltr" }, error.message),
    delivery,
    button("retry", "primary", reload, words.say("retry")),
    exit(context),
  );
  return { element, script: () => "" };
}

/** @type {(context: Context, ask: (() => void) | null) => Child} */
function withdrawal({ words }, ask) {
  return ask && button("withdraw", "quiet", ask, words.say("withdraw"));
}

/** @type {(context: Context, delivery: HTMLElement, withdraw: (() => void) | null) => Screen} */
export function pausedScreen(context, delivery, withdraw) {
  const { words, act } = context;
  const resume = button("resume", "primary", () => act({ type: "resume" }), words.say("resume"));
  const ways = [exit(context), withdrawal(context, withdraw)];
  return interlude(context, "paused", "pause", resume, delivery, ...ways);
}

/** @type {(context: Context, delivery: HTMLElement, admissionState: AdmissionState, withdraw: (() => void) | null) => Screen} */
export function endScreen(context, delivery, admissionState, withdraw) {
  const { interview, replay, words } = context;
  const assessed = respondentTotal(replay.steps) < replay.steps.length;
  const own = replay.status === "declined" ? "declined" : assessed ? "assessed" : "end";
  const key = admissionState.stopReason ?? own;
  const code = h("p", "reference", words.say("end.code", { code: interview.code }));
  const link = {
    class: "button primary",
    href: admissionState.onward ?? "",
    "data-action": "onward",
  };
  const onward = admissionState.onward && h("a", link, words.say("join.back-to-panel"));
  const rest =
    key === "withdrawn"
      ? [exit(context)]
      : [
          delivery,
          code,
          onward,
          exit(context),
          key !== "declined" && withdrawal(context, withdraw),
        ];
  const screen = interlude(context, key, "tick", ...rest);
  screen.element.dataset.ending = key;
  return screen;
}

/**
 * @param {Context} context
 * @param {() => void} back
 * @param {() => Promise<boolean>} erase False if no word came back from the server.
 * @param {boolean} confirmed Whether they had already said yes.
 * @returns {Screen}
 */
export function withdrawalScreen({ words }, back, erase, confirmed) {
  const problem = h("p", { class: "problem", role: "alert" });
  const goBack = button("back", "", back, words.say("consent.back"));
  let timer = 0;
  // It may be only the reply that was lost, so asking again is also how to find out.
  const confirm = async () => {
    clearTimeout(timer);
    // The answers may be gone from now on, so there may be nothing to go back to.
    setEnabled(goBack, false);
    if (!problem.isConnected || (await erase())) return;
    if (!problem.textContent) fill(problem, words.say("withdraw.failed"));
    clearTimeout(timer);
    timer = setTimeout(confirm, ASK_AGAIN_MS);
  };
  if (confirmed) timer = setTimeout(confirm);
  const text = h("p", "", words.say("withdraw.sure.text"));
  const prose = h("div", "prose", heading(words.say("withdraw.sure")), text, problem);
  const actions = h(
    "div",
    "actions",
    goBack,
    button("erase", "", confirm, words.say("withdraw.erase")),
  );
  return {
    element: h("div", "screen page", h("div", "page-body", prose), actions),
    script: () => "",
  };
}
