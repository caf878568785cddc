/** An account that is lost to a restore comes back under its username, but with another id. */

import { Backlog } from "../interview/log/backlog.js";
import { sent } from "../interview/log/sent.js";
import { store } from "../interview/log/store.js";
import { tabletDatabase } from "../interview/log/tablet-database.js";

/**
 * Give whoever is signed in the work that was done here under their username and another id.
 * @param {{owner: string, username: string}} session
 */
export async function adoptEarlierAccount({ owner, username }) {
  /** @type {Record<string, string>} By id. */
  const usernames = (await tabletDatabase.note("usernames")) ?? {};
  if (!tabletDatabase.works) return;
  if (usernames[owner] !== username)
    await tabletDatabase.setNote("usernames", { ...usernames, [owner]: username });
  const earlier = Object.keys(usernames).filter((id) => id !== owner && usernames[id] === username);
  if (!earlier.length) return;

  const [{ records, held, attempts }, kept] = [await Backlog.read(), await sent.all()];
  /** @type {<T extends {owner: string}>(all: T[]) => T[]} */
  const theirs = (all) => all.filter((each) => earlier.includes(each.owner));
  /** @type {(store: string, key: string) => import("../interview/log/database.js").Write} */
  const adopt = (store, key) => ({
    store,
    key,
    change: (record) => record && { ...record, owner },
  });
  await store.write(...theirs(records).map(({ event }) => adopt("unsent", event.id)));
  await tabletDatabase.write(
    ...theirs(held).map(({ id }) => adopt("held", id)),
    ...theirs(attempts).map(({ id }) => adopt("attempts", id)),
  );
  await sent.write(
    ...theirs(kept.interviews).map(({ id }) => adopt("interviews", id)),
    ...theirs(kept.attempts).map(({ id }) => adopt("attempts", id)),
  );
}
