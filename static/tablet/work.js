/** Everything that the tablet holds at one moment, and what follows from it. */

/** @import {Unsent} from "../interview/log/store.js" */
/** @import {Attempt, Case, Held, Kit, StudyKit} from "./types.js" */
import { sortOut } from "../interview/log/leftovers.js";
import { Replay } from "../interview/log/replay.js";
import { cookie } from "./cookies.js";
import { store } from "./held.js";
import { shelf } from "./shelf.js";

/** @typedef {{held: Held, replay: Replay, touched: boolean, disposition: string}} Progress */

export class Work {
  /** The queue is read first: an event that is sent meanwhile is then in the held log. */
  static async read() {
    const [records, held] = [await store.all(), await shelf.held()];
    let kit = (await shelf.note("kit")) ?? null;
    if (kit && (cookie("user") ?? kit.owner) !== kit.owner) {
      // Its interviewer has signed out, and it holds their cases' names and addresses.
      kit = null;
      await shelf.setNote("kit", null);
    }
    return new Work(kit, held, records, await shelf.attempts());
  }

  /**
   * @param {Kit | null} kit
   * @param {Held[]} held
   * @param {Unsent[]} records
   * @param {Attempt[]} attempts
   */
  constructor(kit, held, records, attempts) {
    this.kit = kit;
    this.held = held;
    this.records = records;
    this.attempts = attempts.sort((a, b) => a.at.localeCompare(b.at));
    this.progress = held.map((each) => progressOf(each, records));
  }

  /** @returns {Map<string, string>} The owner of each interview that the server lacks part of. */
  get unsent() {
    const unreported = this.held.filter(({ decision, reported }) => decision && !reported);
    const owners = new Map(unreported.map(({ id, owner }) => [id, owner]));
    for (const { interview, owner } of this.records) owners.set(interview, owner);
    return owners;
  }

  /**
   * This interviewer's held interviews, in the study's present mode.
   * @param {StudyKit} study
   */
  within({ slug, test }) {
    return this.progress.filter(
      ({ held }) =>
        held.owner === this.kit?.owner && held.study === slug && held.briefing.test === test,
    );
  }

  /** @param {StudyKit} study */
  stock({ reserved }) {
    return reserved.filter(({ briefing }) => !this.held.some(({ id }) => id === briefing.id));
  }

  /** @param {StudyKit} study */
  unfinished(study) {
    const own = this.within(study)
      .filter(({ disposition }) => disposition === "in-progress")
      .map(({ held, replay }) => ({ ...held, at: replay.current }));
    const others = study.resume
      .filter(({ briefing }) => !this.held.some(({ id }) => id === briefing.id))
      .map((packed) => {
        const { plan, events } = packed.briefing;
        const tables = study.versions[packed.version].briefing.tables ?? {};
        return { ...packed, started_at: null, at: new Replay(plan, tables, events).current };
      });
    return [...own, ...others];
  }

  /**
   * What happened here since the last sync is newer than what the kit says.
   * @param {StudyKit} study
   * @param {Case} person
   */
  dispositionOf(study, person) {
    const interviews = this.within(study).filter(({ held }) => held.case === person.id);
    if (interviews.some(({ disposition }) => disposition === "complete")) return "complete";
    const attempt = this.attempts.filter((each) => each.case === person.id).at(-1);
    const newer = interviews.find(({ held }) => this.unsent.has(held.id));
    return attempt?.disposition ?? newer?.disposition ?? person.disposition;
  }
}

/**
 * @param {Held} held
 * @param {Unsent[]} records
 * @returns {Progress}
 */
function progressOf(held, records) {
  const { plan, tables, events } = held.briefing;
  const own = records.filter(({ interview }) => interview === held.id);
  const replay = new Replay(plan, tables, [...events, ...sortOut(own, held.id, events).unsent]);
  const admission = held.decision ?? held.briefing.admission;
  const turnedAway = admission === "ineligible" || admission === "over-quota";
  const status = replay.status === "declined" ? "refused" : replay.status;
  const touched = events.length + own.length > 0;
  return { held, replay, touched, disposition: turnedAway ? admission : status };
}
