/** The language of the page: an interview's own, or the one that the interviewer has chosen. */

/** @import {Kit, Language} from "./types.js" */
import { Words } from "../interview/wording.js";

const CHOICE = "chanceboard-language";
/** @type {(id: string) => any} */
const given = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");
/** @type {Record<string, string>} */
const standard = given("wording");
/** @type {Language[]} */
const bundled = given("languages");

/**
 * Also turns the page to that language and its direction.
 * @param {Pick<Language, "code" | "direction" | "wording">} language
 */
export function wordsFor({ code, direction, wording }) {
  Object.assign(document.documentElement, { lang: code, dir: direction });
  // Here nobody has to keep a page open for answers to be sent later.
  const all = Object.entries({ ...standard, ...wording })
    .filter(([key]) => !key.startsWith("delivery.kept."))
    .map(([key, text]) => [key.replace("tablet.kept.", "delivery.kept."), text]);
  return new Words(Object.fromEntries(all), code);
}

/**
 * Those that ship, and those that the interviewer's studies add or reword.
 * @param {Kit | null} kit
 */
export function homeLanguages(kit) {
  const added = kit?.studies.flatMap(({ versions, version }) => versions[version].languages) ?? [];
  return [...new Map([...bundled, ...added].map((each) => [each.code, each])).values()];
}

/** @param {Language[]} offered */
export function preferred(offered) {
  let chosen = null;
  try {
    chosen = localStorage.getItem(CHOICE);
  } catch {}
  const wanted = [chosen, ...navigator.languages.flatMap((code) => [code, code.split("-")[0]])];
  const found = wanted.map((code) => offered.find((each) => each.code === code));
  return found.find(Boolean) ?? offered[0];
}

/** @param {string} code */
export function prefer(code) {
  try {
    localStorage.setItem(CHOICE, code);
  } catch {}
}
