/** Everything that the device holds at one moment, and which of it the server lacks. */

/** @import {Attempt, Held, Unsent} from "../types.js" */
import { runsOf } from "./leftovers.js";
import { store } from "./store.js";
import { tabletDatabase } from "./tablet-database.js";

export class Backlog {
  /** The queue is read first: an event that is sent meanwhile is then in the held log. */
  static async read() {
    const records = await store.all();
    let complete = store.knows("unsent");
    const held = await tabletDatabase.held();
    complete &&= tabletDatabase.knows("held");
    const attempts = await tabletDatabase.attempts();
    return new Backlog(records, held, attempts, complete && tabletDatabase.knows("attempts"));
  }

  /**
   * @param {Unsent[]} records
   * @param {Held[]} held
   * @param {Attempt[]} attempts Those that are sent stay until a fresh kit shows their effect.
   * @param {boolean} complete False if some part could not be read, and so only looks empty.
   */
  constructor(records, held, attempts, complete) {
    this.records = records;
    this.held = held;
    this.attempts = attempts.sort((a, b) => a.at.localeCompare(b.at));
    this.complete = complete;
    this.unsentAttempts = attempts.filter(({ sent_at }) => !sent_at);
    const unreported = held.filter((x) => x.withdrawing || (x.decision && !x.reported));
    /** @type {Map<string, string>} The owner of each interview that the server lacks part of. */
    this.unsent = new Map(unreported.map(({ id, owner }) => [id, owner]));
    for (const { interview, owner } of records) this.unsent.set(interview, owner);
  }

  /** @param {string} id */
  copyOf(id) {
    return this.held.find((each) => each.id === id);
  }

  /**
   * An interview's unsent records, in unbroken runs.
   * @param {string} id
   */
  runsOf(id) {
    return runsOf(this.records.filter(({ interview }) => interview === id));
  }

  /**
   * Leave out what the interview on screen will send by itself.
   * @param {import("./outbox.js").Outbox | null} open
   */
  without(open) {
    if (!open) return this;
    const own = new Set(open.log.map(({ id }) => id));
    const records = this.records.filter(({ event }) => !own.has(event.id));
    // Its decision goes with its next events, if it has any, and its screen sees to a withdrawal.
    const held = this.held.filter(
      ({ id, withdrawing }) => id !== open.client.interview || !(open.unsent || withdrawing),
    );
    return new Backlog(records, held, this.attempts, this.complete);
  }
}
