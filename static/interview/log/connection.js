/** IndexedDB's transactions as promises, which fail if the browser leaves them unanswered. */

const PATIENCE_MS = 3000;
const UNANSWERED = "unanswered";

/**
 * @template T
 * @param {(resolve: (result: T) => void, reject: (reason: unknown) => void) => void} start
 * @returns {Promise<T>}
 */
function soon(start) {
  return new Promise((resolve, reject) => {
    setTimeout(reject, PATIENCE_MS, UNANSWERED);
    start(resolve, reject);
  });
}

export class Connection {
  /** @type {IDBDatabase | null} */
  #open = null;

  /**
   * @param {string} name
   * @param {Record<string, string>} keyPaths By object store.
   */
  constructor(name, keyPaths) {
    this.name = name;
    this.keyPaths = keyPaths;
  }

  /**
   * @param {string[]} stores
   * @param {IDBTransactionMode} mode
   * @param {(transaction: IDBTransaction) => void} ask It may be called twice.
   * @returns {Promise<boolean>} Whether the transaction was committed.
   */
  async transact(stores, mode, ask) {
    // A tablet that has slept may have dropped the connection, so a failure gets a second one.
    for (let attempt = 0; attempt < 2; attempt += 1) {
      try {
        this.#open ??= await this.#connect();
        // Left to itself, a browser says "complete" before the disk has the data.
        const transaction = this.#open.transaction(stores, mode, { durability: "strict" });
        await soon((resolve, reject) => {
          transaction.oncomplete = resolve;
          transaction.onabort = reject;
          ask(transaction);
        });
        return true;
      } catch (reason) {
        this.#open?.close();
        this.#open = null;
        // Someone has waited long enough. Whoever asked will try again, with nobody waiting.
        if (reason === UNANSWERED) break;
      }
    }
    return false;
  }

  /** @returns {Promise<IDBDatabase>} */
  #connect() {
    return soon((resolve, reject) => {
      const request = indexedDB.open(this.name, 1);
      request.onupgradeneeded = () => {
        for (const [name, keyPath] of Object.entries(this.keyPaths)) {
          request.result.createObjectStore(name, { keyPath });
        }
      };
      request.onsuccess = () => {
        request.result.onversionchange = () => request.result.close();
        resolve(request.result);
      };
      request.onerror = reject;
    });
  }
}
