/** What a tablet keeps in IndexedDB beside its unsent events. docs/sync.md has the formats. */

/** @import {Attempt, Held, Kit} from "./types.js" */
import { Database } from "../interview/log/database.js";
import { newId } from "../interview/log/outbox.js";

export class Shelf extends Database {
  constructor() {
    super("chanceboard-tablet", { notes: "name", held: "id", attempts: "id" });
  }

  /** @param {"kit" | "device" | "code"} name */
  async note(name) {
    return (await this.run("notes", "readonly", (notes) => notes.get(name)))?.value;
  }

  /**
   * @param {"kit" | "device" | "code"} name
   * @param {Kit | string | null} value
   * @returns {Promise<boolean>} Whether it was stored.
   */
  async setNote(name, value) {
    return !!(await this.run("notes", "readwrite", (notes) => notes.put({ name, value })));
  }

  /** @returns {Promise<string>} The id under which interviews are reserved for this tablet. */
  async device() {
    const id = (await this.note("device")) ?? newId();
    await this.setNote("device", id);
    return id;
  }

  /** @returns {Promise<Held[]>} */
  async held() {
    return (await this.run("held", "readonly", (held) => held.getAll())) ?? [];
  }

  /**
   * @param {Held} interview
   * @returns {Promise<boolean>} False if it could not be stored, or another tab holds it already.
   */
  async hold(interview) {
    const known = await this.run("held", "readwrite", (held) => {
      const request = held.count(interview.id);
      request.onsuccess = () => request.result || held.put(interview);
      return request;
    });
    return known === 0;
  }

  /**
   * Read and write in one transaction, so that two tabs cannot undo each other's changes.
   * @param {string} id
   * @param {(held: Held) => unknown} change
   */
  async change(id, change) {
    await this.run("held", "readwrite", (held) => {
      const request = held.get(id);
      request.onsuccess = () => {
        if (!request.result) return;
        change(request.result);
        held.put(request.result);
      };
      return request;
    });
  }

  /** @param {string} id */
  async release(id) {
    await this.run("held", "readwrite", (held) => held.delete(id));
  }

  /** @returns {Promise<Attempt[]>} */
  async attempts() {
    return (await this.run("attempts", "readonly", (attempts) => attempts.getAll())) ?? [];
  }

  /** @param {Attempt} attempt */
  async addAttempt(attempt) {
    await this.run("attempts", "readwrite", (attempts) => attempts.put(attempt));
  }

  /** @param {Attempt[]} sent */
  async forgetAttempts(sent) {
    await this.run("attempts", "readwrite", (all) => sent.map(({ id }) => all.delete(id))[0]);
  }
}

export const shelf = new Shelf();
