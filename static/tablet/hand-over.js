/** While a respondent holds the tablet, it shows their interview and nothing else. */

/** @import {Words} from "../interview/wording.js" */
import { fill, h } from "../interview/dom.js";
import { tabletDatabase } from "../interview/log/tablet-database.js";
import { cookie, setCookie } from "./cookies.js";

export const otherTabs = new BroadcastChannel("hand-over");

/** The id of the interview for which the tablet was handed over, if it was. */
export const handedOver = () => cookie("handed");

/** @param {string} id */
export function handOver(id) {
  setCookie("handed", id);
  otherTabs.postMessage(null);
}

/** @param {{[name: string]: string | boolean}} more */
export function codeField(more = {}) {
  const plain = { type: "text", inputmode: "numeric", autocomplete: "off", dir: "ltr" };
  return h("input", { ...plain, class: "typed code", name: "code", maxlength: 12, ...more });
}

/**
 * @param {Words} words
 * @param {() => void} proceed Called once the interviewer has given their code.
 */
export function takeBackForm(words, proceed) {
  const field = codeField({ required: true });
  const problem = h("p", { class: "problem", role: "alert" });
  const form = h(
    "form",
    "take-back",
    h("label", "", words.say("tablet.take-back.code"), field),
    h("button", { class: "button small", "data-action": "take-back" }, words.say("continue")),
    problem,
    h("a", { href: "/sign-in/?next=/tablet/" }, words.say("tablet.take-back.forgotten")),
  );
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    fill(problem);
    if (field.value.trim() !== (await tabletDatabase.note("code"))) {
      field.value = "";
      fill(problem, words.say("tablet.take-back.wrong"));
      return;
    }
    setCookie("handed", null);
    history.replaceState(null, "", location.href.replace(/\.handed$/, ""));
    proceed();
  });
  return form;
}
