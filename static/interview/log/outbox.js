/** The open interview's log: each event is saved on the device, then sent in the background. */

/** @import {Action, SentEvent} from "../types.js" */
/** @import {Line, Trouble} from "./line.js" */
/** @import {Store} from "./store.js" */
import { backOff, MAX_BATCH } from "./line.js";

/** A version 4 UUID. `crypto.randomUUID` is missing on plain HTTP. */
export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export class Outbox {
  /** @type {Trouble | null} Why the last attempt failed. */
  trouble = null;
  onChange = () => {};
  /** Another tab or device went on first, and the server now has all of this one's branch. */
  onOvertaken = () => {};
  #overtaken = false;
  #sending = false;
  #stopped = false;
  #failures = 0;
  #timer = 0;
  #due = Infinity;

  /**
   * @param {Line} line
   * @param {Store} store
   * @param {SentEvent[]} stored The server's log.
   * @param {SentEvent[]} unsent What the device holds beyond it.
   */
  constructor(line, store, stored, unsent) {
    this.line = line;
    this.store = store;
    this.log = [...stored, ...unsent];
    this.committed = stored.length;
  }

  get unsent() {
    return this.log.length - this.committed;
  }

  /**
   * @param {Action & {step: number, elapsed_ms: number}} action
   * @returns {SentEvent} The event that would continue the log.
   */
  draft(action) {
    const previous = this.log.at(-1)?.id ?? null;
    return { id: newId(), seq: this.log.length + 1, previous, ...action };
  }

  /**
   * Resolves once the device has the event.
   * @param {SentEvent} event
   * @param {number} wait How long it may wait for others to share its request.
   */
  async add(event, wait) {
    const { interview, owner, key } = this.line;
    this.log.push(event);
    const saved = this.store.put({ format: 1, interview, owner, key, event });
    this.onChange();
    await saved;
    if (!this.trouble) this.send(wait);
    this.onChange();
  }

  /** @param {number} wait */
  async send(wait = 0) {
    const due = performance.now() + wait;
    if (due >= this.#due) return;
    clearTimeout(this.#timer);
    this.#due = due;
    if (wait) this.#timer = setTimeout(() => this.#drain(), wait);
    else await this.#drain();
  }

  /** Send no more from here. What is unsent stays on the device. */
  stop() {
    this.#stopped = true;
  }

  /** False if the server could not be told, and then nothing is erased. */
  async withdraw() {
    if (!(await this.line.withdraw())) return false;
    await this.#erase();
    this.onChange();
    return true;
  }

  async #erase() {
    await this.store.erase(this.line.interview);
    this.committed = this.log.length;
    this.trouble = null;
  }

  async #drain() {
    this.#due = Infinity;
    if (this.#sending || this.#stopped) return;
    this.#sending = true;
    while (this.unsent) {
      this.trouble = await this.#sendBatch();
      this.#failures = this.trouble ? this.#failures + 1 : 0;
      this.onChange();
      if (this.trouble) break;
    }
    this.#sending = false;
    if (this.trouble) this.send(backOff(this.#failures));
    else if (this.#overtaken) {
      this.#overtaken = false;
      this.onOvertaken();
    }
  }

  /** @returns {Promise<Trouble | null>} */
  async #sendBatch() {
    const batch = this.log.slice(this.committed, this.committed + MAX_BATCH);
    const { result, stored } = await this.line.send(batch);
    if (this.line.standing.status === "withdrawn") {
      await this.#erase();
      return null;
    }
    if (result === "gap") {
      // The server was restored from a backup. This page still has what it lost.
      if (stored >= this.committed) return "refused";
      this.committed = stored;
      const { interview, owner, key } = this.line;
      for (const event of this.log.slice(stored)) {
        await this.store.put({ format: 1, interview, owner, key, event });
      }
      return null;
    }
    if (result !== "stored" && result !== "conflict") return result;
    if (result === "conflict" || stored > this.log.length) this.#overtaken = true;
    await this.store.forget(batch);
    this.committed += batch.length;
    return null;
  }
}
