/** An interviewer's kit beside everything that the tablet holds, and what follows from them. */

/** @import {Held, Plan, SearchTable, SentEvent, Unsent} from "../interview/types.js" */
/** @import {Case, Kit, StudyKit} from "./types.js" */
import { Backlog } from "../interview/log/backlog.js";
import { idOnServer } from "../interview/log/held.js";
import { sortOut } from "../interview/log/leftovers.js";
import { Replay } from "../interview/log/replay.js";
import { tabletDatabase } from "../interview/log/tablet-database.js";
import { UnknownError } from "../interview/procedures/registry.js";
import { cookie } from "./cookies.js";

/** @typedef {{held: Held, replay: Replay, touched: boolean, disposition: string}} Progress */

export class TabletContents extends Backlog {
  static async read() {
    const backlog = await Backlog.read();
    let kit = (await tabletDatabase.note("kit")) ?? null;
    if (kit && (cookie("user") ?? kit.owner) !== kit.owner) {
      // Its interviewer has signed out, and it holds their cases' names and addresses.
      kit = null;
      await tabletDatabase.setNote("kit", null);
    }
    return new TabletContents(backlog, kit);
  }

  /**
   * @param {Backlog} backlog
   * @param {Kit | null} kit
   */
  constructor({ records, held, attempts, complete }, kit) {
    super(records, held, attempts, complete);
    this.kit = kit;
    /** Who signed in last. Someone who starts from a study's page may have no kit yet. */
    this.owner = kit?.owner ?? cookie("user");
    this.progress = held.map((each) => progressOf(each, records));
  }

  /**
   * This interviewer's held interviews, in the study's present mode.
   * @param {StudyKit} study
   */
  within({ slug, test }) {
    return this.progress.filter(
      ({ held }) => held.owner === this.owner && held.study === slug && held.briefing.test === test,
    );
  }

  /** @param {StudyKit} study */
  stock({ reserved }) {
    const used = new Set(this.held.map((held) => held.reservation ?? held.id));
    return reserved.filter(({ briefing }) => !used.has(briefing.id));
  }

  /** @param {StudyKit} study */
  unfinished(study) {
    const own = this.within(study)
      .filter(({ disposition }) => disposition === "in-progress")
      .map(({ held, replay }) => ({ ...held, at: replay.current }));
    const others = study.resume
      .filter(({ briefing }) => !this.held.some((x) => idOnServer(x) === briefing.id))
      .map((packed) => {
        const { plan, events } = packed.briefing;
        const tables = study.versions[packed.version].briefing.tables ?? {};
        return { ...packed, started_at: null, at: replayed(plan, tables, events).current };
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
    const newer = interviews.find(
      ({ held, disposition }) => this.unsent.has(held.id) || disposition !== "in-progress",
    );
    return attempt?.disposition ?? newer?.disposition ?? person.disposition;
  }
}

/**
 * As far as these scripts can follow it. An interview that they cannot must not stop the home
 * screen or a sync: it is listed as unfinished, and the runner says what is wrong.
 * @type {(plan: Plan, tables: Record<string, SearchTable>, log: SentEvent[]) => Replay}
 */
function replayed(plan, tables, log) {
  const replay = new Replay(plan, tables, []);
  try {
    for (const event of log) replay.apply(event);
  } catch (error) {
    if (!(error instanceof UnknownError)) throw error;
  }
  return replay;
}

/**
 * @param {Held} held
 * @param {Unsent[]} records
 * @returns {Progress}
 */
function progressOf(held, records) {
  const { plan, tables, events } = held.briefing;
  const own = records.filter(({ interview }) => interview === held.id);
  const replay = replayed(plan, tables, [...events, ...sortOut(own, held.id, events).unsent]);
  const admission = held.decision ?? held.briefing.admission;
  const turnedAway = admission === "ineligible" || admission === "over-quota";
  const status = replay.status === "declined" ? "refused" : replay.status;
  const touched = events.length + own.length > 0 || !!held.fetched_at;
  return { held, replay, touched, disposition: turnedAway ? admission : status };
}
