/** Events that the server has not yet committed, kept in IndexedDB. */

/** @import {SentEvent} from "../types.js" */
import { Database } from "./database.js";

/**
 * @typedef {object} Unsent The stored format. Tablets hold it across releases.
 * @property {1} format
 * @property {string} interview
 * @property {string} owner The staff user who may send it, or "" where there is a key.
 * @property {string} key
 * @property {SentEvent} event
 * @property {true} [held] Its interview is held by the interviewer's home screen.
 */

/** Where it does not work, events live in the page alone. */
export class Store extends Database {
  constructor() {
    super("chanceboard", { unsent: "event.id" });
  }

  /** @returns {Promise<Unsent[]>} */
  async all() {
    return (await this.run("unsent", "readonly", (unsent) => unsent.getAll())) ?? [];
  }

  /** @param {Unsent} record */
  async put(record) {
    if (this.works) await this.run("unsent", "readwrite", (unsent) => unsent.put(record));
  }

  /** @param {SentEvent[]} events */
  async forget(events) {
    if (!events.length) return;
    await this.run("unsent", "readwrite", (unsent) => events.map(({ id }) => unsent.delete(id))[0]);
  }

  /** @param {string} interview */
  async erase(interview) {
    const records = (await this.all()).filter((record) => record.interview === interview);
    await this.forget(records.map(({ event }) => event));
  }
}
