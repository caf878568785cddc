/** Events that the server has not yet committed, kept in IndexedDB. */

/** @import {SentEvent, Unsent} from "../types.js" */
import { Database } from "./database.js";
import { tabletDatabase } from "./tablet-database.js";

class UnsentDatabase extends Database {
  constructor() {
    super("chanceboard", { unsent: "event.id" });
  }

  /** @returns {Promise<Unsent[]>} */
  all() {
    return this.read("unsent");
  }

  /**
   * @param {{interview: string, owner: string, key: string}} sender
   * @param {SentEvent[]} events
   */
  async add({ interview, owner, key }, events) {
    /** @type {Unsent[]} */
    const records = events.map((event) => ({ format: 1, interview, owner, key, event }));
    await this.write(
      ...records.map((record) => ({ store: "unsent", key: record.event.id, record })),
    );
  }

  /**
   * They leave the disk only once their interview's own copy of the log is safely there.
   * @param {SentEvent[]} events
   */
  async forget(events) {
    await this.write(
      ...events.map(({ id }) => ({ store: "unsent", key: id, after: tabletDatabase })),
    );
  }

  /** @param {string} interview */
  async erase(interview) {
    const records = (await this.all()).filter((record) => record.interview === interview);
    await this.write(...records.map(({ event }) => ({ store: "unsent", key: event.id })));
  }
}

export const store = new UnsentDatabase();
