/** Events that the server has not yet committed, kept in IndexedDB. */

/** @import {SentEvent} from "../types.js" */

/**
 * @typedef {object} Unsent The stored format. Tablets hold it across releases.
 * @property {1} format
 * @property {string} interview
 * @property {string} owner The staff user who may send it, or "" where there is a key.
 * @property {string} key
 * @property {SentEvent} event
 */

const PATIENCE_MS = 3000;

/**
 * Some browsers leave a request unanswered, which must not hold up the interview.
 * @template T
 * @param {(resolve: (result: T) => void, reject: (reason: unknown) => void) => void} start
 * @returns {Promise<T>}
 */
function soon(start) {
  return new Promise((resolve, reject) => {
    setTimeout(reject, PATIENCE_MS);
    start(resolve, reject);
  });
}

export class Store {
  /** False once the device has failed to store. Events then live in the page alone. */
  works = true;
  /** @type {IDBDatabase | null} */
  #database = null;

  /** @returns {Promise<Unsent[]>} */
  async all() {
    return (await this.#run("readonly", (unsent) => unsent.getAll())) ?? [];
  }

  /** @param {Unsent} record */
  async put(record) {
    if (this.works) await this.#run("readwrite", (unsent) => unsent.put(record));
  }

  /** @param {SentEvent[]} events */
  async forget(events) {
    if (!events.length) return;
    await this.#run("readwrite", (unsent) => events.map(({ id }) => unsent.delete(id))[0]);
  }

  /** @param {string} interview */
  async erase(interview) {
    const records = (await this.all()).filter((record) => record.interview === interview);
    await this.forget(records.map(({ event }) => event));
  }

  /**
   * @template T
   * @param {IDBTransactionMode} mode
   * @param {(unsent: IDBObjectStore) => IDBRequest<T>} ask
   * @returns {Promise<T | undefined>}
   */
  async #run(mode, ask) {
    // A tablet that has slept may have dropped the connection, so a failure gets a second one.
    for (let attempt = 0; attempt < 2; attempt += 1) {
      try {
        this.#database ??= await open();
        const transaction = this.#database.transaction("unsent", mode);
        const request = ask(transaction.objectStore("unsent"));
        return await soon((resolve, reject) => {
          transaction.oncomplete = () => resolve(request.result);
          transaction.onabort = reject;
          transaction.commit?.();
        });
      } catch {
        this.#database?.close();
        this.#database = null;
      }
    }
    this.works = false;
    return undefined;
  }
}

/** @returns {Promise<IDBDatabase>} */
function open() {
  return soon((resolve, reject) => {
    const request = indexedDB.open("chanceboard", 1);
    request.onupgradeneeded = () => {
      request.result.createObjectStore("unsent", { keyPath: "event.id" });
    };
    request.onsuccess = () => {
      request.result.onversionchange = () => request.result.close();
      resolve(request.result);
    };
    request.onerror = reject;
  });
}
