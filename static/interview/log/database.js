/** An IndexedDB database that never throws, and never keeps an interview waiting. */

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

export class Database {
  /** False once the device has failed to store. */
  works = true;
  /** @type {IDBDatabase | null} */
  #connection = null;

  /**
   * @param {string} name
   * @param {Record<string, string>} keyPaths By object store.
   */
  constructor(name, keyPaths) {
    this.name = name;
    this.keyPaths = keyPaths;
  }

  /**
   * One transaction. It gives the request's result once committed, or undefined if it failed.
   * @protected
   * @template T
   * @param {string} store
   * @param {IDBTransactionMode} mode
   * @param {(store: IDBObjectStore) => IDBRequest<T>} ask
   * @returns {Promise<T | undefined>}
   */
  async run(store, mode, ask) {
    // A tablet that has slept may have dropped the connection, so a failure gets a second one.
    for (let attempt = 0; attempt < 2; attempt += 1) {
      try {
        this.#connection ??= await this.#open();
        const transaction = this.#connection.transaction(store, mode);
        const request = ask(transaction.objectStore(store));
        return await soon((resolve, reject) => {
          transaction.oncomplete = () => resolve(request.result);
          transaction.onabort = reject;
          // A request that has a handler may have more to ask.
          if (!request.onsuccess) transaction.commit?.();
        });
      } catch {
        this.#connection?.close();
        this.#connection = null;
      }
    }
    this.works = false;
    return undefined;
  }

  /** @returns {Promise<IDBDatabase>} */
  #open() {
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
