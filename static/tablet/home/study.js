/** One study on the home screen: starting, resuming, whom to look for, and its cases. */

/** @import {Case, Condition, HomeContext, StudyKit} from "../types.js" */
import { button, h, setEnabled } from "../../interview/dom.js";
import { choicesOf } from "../../interview/procedures/questions.js";
import { respondentTotal } from "../../interview/procedures/registry.js";
import { needed } from "../places.js";

const TO_TRY = ["in-progress", "not-tried", "not-reached", "broke-off"];
const TOOK_PART = ["complete", "withdrawn", "set-aside"];

/** @type {(home: HomeContext, study: StudyKit) => HTMLElement} */
export function studySection(home, study) {
  const { words, contents } = home;
  const count = contents.stock(study).length;
  const full = needed(contents, study, study.overall) === 0;
  const bar = study.intake !== "open" ? "shut" : full ? "full" : count ? "" : "empty";
  const start = button(
    "start",
    "primary",
    () => home.start(study, null),
    words.say("tablet.start"),
  );
  setEnabled(start, !bar);
  const record = () => home.record(study, null);
  const test = study.test && h("span", "tag tag-test", words.say("test"));
  const title = h("h2", "", h("bdi", "", textIn(home, study, study.title)), test);
  const stock = h("p", "soft", words.say(`tablet.stock.${bar || "ready"}`, { count }));
  const outcome = button("record", "small", record, words.say("tablet.record"));
  return h(
    "section",
    { class: "panel study", "data-study": study.slug },
    h("div", "study-head", h("div", "", title, stock), h("div", "buttons", outcome, start)),
    toResume(home, study),
    wanted(home, study),
    cases(home, study, !bar),
  );
}

/** @type {(home: HomeContext, study: StudyKit, original: string) => string} */
function textIn({ language }, { versions, version }, original) {
  const text = versions[version].languages.find(({ code }) => code === language)?.text ?? {};
  return Object.hasOwn(text, original) ? text[original] : original;
}

/** @type {(home: HomeContext, study: StudyKit) => HTMLElement | false} */
function toResume({ words, contents, resume }, study) {
  const rows = contents.unfinished(study).map(({ briefing, case: id, started_at, at }) => {
    const person = study.cases.find((each) => each.id === id);
    const total = respondentTotal(briefing.plan.steps);
    const facts = [
      words.say("progress.count", { step: Math.min(at + 1, total), total }),
      started_at && words.moment(new Date(started_at)),
    ];
    return h(
      "li",
      "",
      h(
        "div",
        "",
        h(
          "p",
          "strong",
          h("bdi", "", [person?.reference, briefing.code].filter(Boolean).join(" · ")),
        ),
        h("p", "soft contact", ...facts.map((fact) => fact && h("bdi", "", fact))),
      ),
      button("carry-on", "small", () => resume(study, briefing.id), words.say("resume")),
    );
  });
  const title = h("h3", "", words.say("tablet.resume"));
  return rows.length > 0 && h("div", "", title, h("ul", "rows", ...rows));
}

/** @type {(home: HomeContext, study: StudyKit) => HTMLElement | false} */
function wanted(home, study) {
  const { words, contents } = home;
  /** @type {(label: string, count: number | null) => HTMLElement[]} */
  const line = (label, count) => {
    if (count === null) return [];
    const figure = words.say(count ? "tablet.needed" : "tablet.full", { count });
    return [h("li", count ? "" : "full", h("bdi", "", label), h("span", "strong", figure))];
  };
  /** @type {(caption: string, lines: HTMLElement[]) => HTMLElement[]} */
  const group = (caption, lines) =>
    lines.length ? [h("p", "soft", h("bdi", "", caption)), h("ul", "cells", ...lines)] : [];
  const { quotas, screening } = study.versions[study.version];
  const lists = group(
    "",
    line(words.say("tablet.everyone"), needed(contents, study, study.overall)),
  );
  for (const { cells } of quotas.filter(({ enforced }) => enforced)) {
    const asked = cells[0].when.map(({ question }) => screening[question]?.text ?? question);
    const lines = cells.flatMap((cell) => {
      const label = cell.when.map((condition) => describe(home, study, condition)).join(", ");
      return line(label, needed(contents, study, cell));
    });
    lists.push(...group(asked.map((text) => textIn(home, study, text)).join(" · "), lines));
  }
  const title = h("h3", "", words.say("tablet.wanted"));
  return lists.length > 0 && h("div", "wanted", title, ...lists);
}

/** @type {(home: HomeContext, study: StudyKit, condition: Condition) => string} */
function describe(home, study, { question, options, low, below }) {
  const asked = study.versions[study.version].screening[question];
  if (options) return textIn(home, study, (asked && choicesOf(asked).get(options[0])) ?? "?");
  const from = low ?? asked.eligible_from ?? asked.minimum;
  if (below === null) return home.words.say("tablet.band.over", { from: from ?? 0 });
  if (from === null) return home.words.say("tablet.band.under", { below });
  return home.words.say("tablet.band", { from, to: below - 1 });
}

/** @type {(home: HomeContext, study: StudyKit, mayStart: boolean) => HTMLElement | false} */
function cases(home, study, mayStart) {
  const { words, contents } = home;
  const unfinished = contents.unfinished(study);
  /** @type {(person: Case, disposition: string) => HTMLElement} */
  const row = (person, disposition) => {
    const { name, ...contact } = person.contact;
    const begun = unfinished.find((each) => each.case === person.id)?.briefing.id;
    const go = begun
      ? button("carry-on", "small", () => home.resume(study, begun), words.say("resume"))
      : button("start", "small", () => home.start(study, person), words.say("tablet.case.start"));
    setEnabled(go, !!begun || mayStart);
    const record = () => home.record(study, person);
    const details = Object.values(contact).filter(Boolean);
    return h(
      "li",
      { "data-case": person.reference },
      h(
        "div",
        "",
        h(
          "p",
          "case-name",
          h("bdi", "strong", person.reference),
          h("bdi", "", name),
          h("span", "tag disposition", words.say(`tablet.disposition.${disposition}`)),
        ),
        h("p", "soft contact", ...details.map((each) => h("bdi", "", each))),
      ),
      !TOOK_PART.includes(disposition) &&
        h("div", "buttons", button("record", "small", record, words.say("tablet.record")), go),
    );
  };
  /** @type {HTMLElement[][]} */
  const [open, closed] = [[], []];
  for (const person of study.cases) {
    const disposition = contents.dispositionOf(study, person);
    (TO_TRY.includes(disposition) ? open : closed).push(row(person, disposition));
  }
  const summary = h("summary", "", words.say("tablet.cases.closed", { number: closed.length }));
  return (
    study.cases.length > 0 &&
    h(
      "div",
      "",
      h("h3", "", words.say("tablet.cases")),
      open.length > 0 && h("ul", "rows", ...open),
      closed.length > 0 &&
        h("details", { id: `closed-${study.slug}` }, summary, h("ul", "rows", ...closed)),
    )
  );
}
