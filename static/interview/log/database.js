/**
 * An IndexedDB database that never throws, and drops no write. One that fails waits in memory,
 * where every read sees it, and is tried again until it is stored.
 */

import { Connection } from "./connection.js";

const RETRY_MS = 1000;
/** How long anyone is kept waiting by a database that is known to be failing. */
const WHILE_FAILING_MS = 250;

/**
 * @typedef {object} Write
 * @property {string} store
 * @property {string} key
 * @property {any} [record] What to put. With neither this nor `change`, the record is deleted.
 * @property {(record: any) => any} [change] From the stored record, or undefined, to the new one.
 *   It must leave its argument alone, and be harmless to repeat.
 * @property {Database} [after] Hold this back while that database has writes that it cannot store.
 */

/** @type {(record: any, write: Write) => any} */
const applied = (record, write) => (write.change ? write.change(record) : write.record);

export class Database {
  /** Called when it starts or stops working. */
  onChange = () => {};
  /** @type {Write[]} */
  #waiting = [];
  /** @type {Record<string, Map<string, any>>} As last read or written, for when a read fails. */
  #stored = {};
  /** @type {Set<string>} */
  #readWhole = new Set();
  #failing = { read: false, write: false };
  /** @type {Promise<unknown>} */
  #lastTurn = Promise.resolve();
  /** @type {Promise<void> | null} */
  #nextSave = null;
  #timer = 0;

  /**
   * @param {string} name
   * @param {Record<string, string>} keyPaths By object store.
   */
  constructor(name, keyPaths) {
    this.connection = new Connection(name, keyPaths);
    for (const store of Object.keys(keyPaths)) this.#stored[store] = new Map();
  }

  get works() {
    return !this.#failing.read && !this.#failing.write;
  }

  /**
   * False while it has never been read, when it looks empty whatever it holds.
   * @param {string} store
   */
  knows(store) {
    return this.#readWhole.has(store);
  }

  /**
   * Whether something is in memory alone, because storing it has failed.
   * @param {string} store
   * @param {string} [key]
   */
  hasUnsaved(store, key) {
    const writes = this.#waiting.filter((each) => each.record || each.change);
    const isMeant = (/** @type {Write} */ each) =>
      each.store === store && each.key === (key ?? each.key);
    return this.#failing.write && writes.some(isMeant);
  }

  /**
   * @param {string} store
   * @param {string} [key] Left out, every record is read.
   * @returns {Promise<any[]>}
   */
  async read(store, key) {
    await this.#unlessFailing(this.#inTurn(() => this.#load(store, key)));
    const records = new Map(this.#stored[store]);
    for (const write of this.#waiting) {
      if (write.store === store) records.set(write.key, applied(records.get(write.key), write));
    }
    return (key ? [records.get(key)] : [...records.values()]).filter(Boolean);
  }

  /**
   * @param {...Write} writes
   * @returns {Promise<boolean>} False if they are in memory alone, for now.
   */
  async write(...writes) {
    for (const write of writes) {
      if (!write.change) this.#drop(({ store, key }) => store === write.store && key === write.key);
      this.#waiting.push(write);
    }
    await this.save();
    return !writes.some((write) => this.#waiting.includes(write));
  }

  /**
   * For a large record that can be had again. Left waiting, it could hold up every other.
   * @param {Write} write
   */
  async writeOrDrop(write) {
    const stored = await this.write(write);
    this.#drop((each) => each === write);
    return stored;
  }

  /** Try now to store whatever waits. */
  save() {
    this.#nextSave ??= this.#inTurn(() => {
      this.#nextSave = null;
      return this.#store();
    });
    return this.#unlessFailing(this.#nextSave);
  }

  /** @param {(write: Write) => boolean} unwanted */
  #drop(unwanted) {
    this.#waiting = this.#waiting.filter((write) => !unwanted(write));
  }

  /**
   * One transaction at a time, so that what is known of the database never goes back in time.
   * @param {() => Promise<void>} job
   */
  #inTurn(job) {
    const turn = this.#lastTurn.then(job);
    this.#lastTurn = turn;
    return turn;
  }

  /** @param {Promise<void>} turn */
  #unlessFailing(turn) {
    return new Promise((wake) => {
      // Its turn may be behind several that hang, so it stops waiting once one has failed.
      const timer = setInterval(() => this.works || done(), WHILE_FAILING_MS);
      const done = () => wake(clearInterval(timer));
      turn.then(done);
    });
  }

  /**
   * @param {string} store
   * @param {string} [key]
   */
  async #load(store, key) {
    /** @type {any[]} */
    let found = [];
    const done = await this.connection.transact([store], "readonly", (transaction) => {
      const request = transaction.objectStore(store).getAll(key);
      request.onsuccess = () => {
        found = request.result;
      };
    });
    if (done && key) this.#stored[store].set(key, found[0]);
    if (done && !key) {
      const path = this.connection.keyPaths[store].split(".");
      const keyOf = (/** @type {any} */ record) => path.reduce((part, name) => part[name], record);
      this.#stored[store] = new Map(found.map((record) => [keyOf(record), record]));
      this.#readWhole.add(store);
    }
    this.#note("read", !done);
  }

  async #store() {
    const heldBack = (/** @type {Write} */ { after }) => !!after && after.#failing.write;
    const writes = this.#waiting.filter((write) => !heldBack(write));
    /** @type {Write[]} */
    let results = [];
    const stores = [...new Set(writes.map(({ store }) => store))];
    const done =
      !writes.length ||
      (await this.connection.transact(stores, "readwrite", (transaction) => {
        results = carryOut(writes, transaction);
      }));
    if (done) {
      for (const { store, key, record } of results) {
        if (record) this.#stored[store].set(key, record);
        else this.#stored[store].delete(key);
      }
      const stored = new Set(writes);
      this.#drop((write) => stored.has(write));
    }
    this.#note("write", !done);
  }

  /**
   * @param {"read" | "write"} what
   * @param {boolean} failed
   */
  #note(what, failed) {
    const changed = this.#failing[what] !== failed;
    this.#failing[what] = failed;
    if (!this.works || this.#waiting.length) {
      this.#timer ||= setTimeout(() => this.#retry(), RETRY_MS);
    }
    if (changed) this.onChange();
  }

  async #retry() {
    const [anyStore] = Object.keys(this.#stored);
    if (this.#failing.read) await this.#inTurn(() => this.#load(anyStore));
    this.#timer = 0;
    this.save();
  }
}

/**
 * Each record is read, if need be, and written in the one transaction, so that two tabs cannot
 * undo each other's changes.
 * @param {Write[]} writes
 * @param {IDBTransaction} transaction
 * @returns {Write[]} Filled, by the time of the commit, with what each record became.
 */
function carryOut(writes, transaction) {
  /** @type {Map<string, Write[]>} */
  const byRecord = new Map();
  for (const write of writes) {
    const name = `${write.store} ${write.key}`;
    byRecord.set(name, [...(byRecord.get(name) ?? []), write]);
  }
  /** @type {Write[]} */
  const results = [];
  for (const own of byRecord.values()) {
    const { store, key, change } = own[0];
    const records = transaction.objectStore(store);
    /** @param {any} before */
    const finish = (before) => {
      const record = own.reduce(applied, before);
      if (!record) records.delete(key);
      else if (record !== before) records.put(record);
      results.push({ store, key, record });
    };
    if (!change) {
      finish(undefined);
      continue;
    }
    const request = records.get(key);
    request.onsuccess = () => {
      try {
        finish(request.result);
      } catch {
        transaction.abort();
      }
    };
  }
  // With nothing left to ask, this saves a round trip between a tap and the next offer.
  if (results.length === byRecord.size) transaction.commit?.();
  return results;
}
