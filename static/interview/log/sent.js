/** An interviewer's sent work, kept for a while in case the server is restored from a backup. */

/** @import {Attempt, Held} from "../types.js" */
import { Database } from "./database.js";
import { tabletDatabase } from "./tablet-database.js";

const KEEP_MS = 14 * 24 * 3600 * 1000;

/** @param {string | undefined} since */
export const isOld = (since) => !!since && Date.now() - Date.parse(since) > KEEP_MS;

class SentDatabase extends Database {
  constructor() {
    super("chanceboard-sent", { interviews: "id", attempts: "id" });
  }

  /**
   * Reading is also when the old ones go.
   * @returns {Promise<{interviews: Held[], attempts: Attempt[]}>}
   */
  async all() {
    /** @param {string} store */
    const recent = async (store) => {
      const records = await this.read(store);
      const old = records.filter(({ sent_at }) => isOld(sent_at));
      await this.write(...old.map(({ id }) => ({ store, key: id })));
      return records.filter((record) => !old.includes(record));
    };
    return { interviews: await recent("interviews"), attempts: await recent("attempts") };
  }

  /**
   * Move it here from the tablet database. If it cannot be stored here, it stays there.
   * @param {Held} held
   */
  async keepInterview({ typed, briefing, ...held }) {
    const slim = { ...held, briefing: { ...briefing, wording: {}, text: {} } };
    if (await this.#keep("interviews", slim)) await tabletDatabase.release(held.id);
  }

  /** @param {Attempt} attempt */
  async keepAttempt(attempt) {
    if (await this.#keep("attempts", attempt)) await tabletDatabase.releaseAttempt(attempt.id);
  }

  /** @param {string[]} ids */
  async erase(ids) {
    await this.write(...ids.map((key) => ({ store: "interviews", key })));
  }

  /**
   * @param {string} store
   * @param {{id: string}} kept
   */
  #keep(store, kept) {
    const record = { ...kept, sent_at: new Date().toISOString() };
    return this.writeOrDrop({ store, key: kept.id, record });
  }
}

export const sent = new SentDatabase();
