/** What a device keeps in IndexedDB beside its unsent events. docs/sync.md has the formats. */

/** @import {Attempt, Held} from "../types.js" */
import { Database } from "./database.js";
import { newId } from "./ids.js";

class TabletDatabase extends Database {
  constructor() {
    super("chanceboard-tablet", { notes: "name", held: "id", attempts: "id" });
  }

  /** @param {"kit" | "device" | "code" | "usernames"} name */
  async note(name) {
    return (await this.read("notes", name))[0]?.value;
  }

  /**
   * @param {"kit" | "code" | "usernames"} name
   * @param {string | object | null} value
   */
  async setNote(name, value) {
    await this.write({ store: "notes", key: name, record: { name, value } });
  }

  /**
   * @param {object} value
   * @returns {Promise<boolean>} Whether it was stored.
   */
  setKit(value) {
    return this.writeOrDrop({ store: "notes", key: "kit", record: { name: "kit", value } });
  }

  /** @returns {Promise<string>} The id under which interviews are reserved for this tablet. */
  async device() {
    const fresh = { name: "device", value: newId() };
    await this.write({ store: "notes", key: "device", change: (known) => known ?? fresh });
    return this.note("device");
  }

  /**
   * @param {string} [id] Left out, they all come.
   * @returns {Promise<Held[]>}
   */
  held(id) {
    return this.read("held", id);
  }

  /**
   * @param {Held} interview
   * @returns {Promise<"held" | "taken" | "failed">} Another tab may have taken it first.
   */
  async claim(interview) {
    let taken = false;
    /** @param {Held | undefined} known */
    const change = (known) => {
      taken = !!known;
      return known ?? interview;
    };
    const stored = await this.writeOrDrop({ store: "held", key: interview.id, change });
    return !stored ? "failed" : taken ? "taken" : "held";
  }

  /** @param {Held} interview One that is held already is left as it is. */
  async hold(interview) {
    await this.write({ store: "held", key: interview.id, change: (known) => known ?? interview });
  }

  /**
   * @param {string} id
   * @param {(held: Held) => Held | undefined} change Gives the new record, or none to release it.
   */
  async change(id, change) {
    await this.write({ store: "held", key: id, change: (held) => held && change(held) });
  }

  /** @param {string} id */
  async release(id) {
    await this.write({ store: "held", key: id });
  }

  /** @returns {Promise<Attempt[]>} */
  attempts() {
    return this.read("attempts");
  }

  /** @param {Attempt[]} attempts */
  async putAttempts(attempts) {
    await this.write(...attempts.map((record) => ({ store: "attempts", key: record.id, record })));
  }

  /** @param {string} id */
  async releaseAttempt(id) {
    await this.write({ store: "attempts", key: id });
  }
}

export const tabletDatabase = new TabletDatabase();
