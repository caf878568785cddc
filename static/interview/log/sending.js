/** Sending all the work that is not on screen. Any part of it can safely be repeated. */

/** @import {Attempt, Held, SentEvent} from "../types.js" */
/** @import {Backlog} from "./backlog.js" */
/** @import {Outbox} from "./outbox.js" */
/** @import {Trouble} from "./requests.js" */
import { erase } from "./held.js";
import { ask, MAX_BATCH, troubleIn, whoIsSignedIn } from "./requests.js";
import { isOld, sent } from "./sent.js";
import { store } from "./store.js";
import { isKept, SyncClient } from "./sync-client.js";
import { tabletDatabase } from "./tablet-database.js";

/**
 * Work goes under its own key, or under the session of its own interviewer. The rest stays.
 * @param {Backlog} backlog Without the open interview's own log.
 * @param {Outbox | null} open
 * @returns {Promise<Trouble | null>} The first thing that went wrong.
 */
export async function sendBacklog(backlog, open) {
  const owners = [...backlog.unsent.values(), ...backlog.unsentAttempts.map(({ owner }) => owner)];
  const asked = owners.some(Boolean) ? await whoIsSignedIn() : null;
  if (asked === "offline") return asked;
  const session = typeof asked === "string" ? null : asked;
  /** @type {(Trouble | null)[]} */
  const troubles = [typeof asked === "string" ? asked : null];
  for (const [id, owner] of backlog.unsent) {
    if (owner && owner !== session?.owner) continue;
    const isOpen = id === open?.client.interview;
    if (isOpen && open.unsent) {
      // The run on screen goes first, ahead of any other branch that the device holds.
      troubles.push("offline");
      continue;
    }
    const held = backlog.copyOf(id);
    if (held?.withdrawing) {
      const client = clientFor(id, held.key ?? "", held);
      if (await client.withdraw()) await erase(id, false);
      else troubles.push("offline");
      continue;
    }
    const runs = backlog.runsOf(id);
    // A decision may be all that there is to send.
    for (const run of runs.length ? runs : [[]]) {
      const client = isOpen ? open.client : clientFor(id, run[0]?.key ?? "", held);
      if (!isOpen) Object.assign(client, { owner, csrfToken: session?.csrfToken });
      const events = run.map(({ event }) => event);
      const result = await sendRun(client, events, held);
      if (client.unreachable) return "offline";
      if (isOpen && result === "conflict") open.onSetAside();
      if (result === "withdrawn") break;
      if (!isKept(result)) troubles.push(result);
    }
  }
  if (session) troubles.push(await sendAttempts(backlog.unsentAttempts, session));
  return troubles.find(Boolean) ?? null;
}

/**
 * Give a restored server the unfinished interviews of those who answer here by a link, before
 * it can start them on second ones. An interviewer's are checked with the kit.
 * @param {Backlog} backlog
 */
export async function checkLinks(backlog) {
  for (const held of backlog.held) {
    if (!held.key || !held.briefing.events.length || backlog.unsent.has(held.id)) continue;
    await sendRun(clientFor(held.id, held.key, held), [], held);
  }
}

/**
 * Let go of sent interviews that came with no kit, once they are over or long abandoned.
 * @param {Backlog} backlog
 * @param {string | undefined} openId
 */
export async function releaseFetched(backlog, openId) {
  if (!backlog.complete) return;
  for (const held of backlog.held) {
    if (!held.fetched_at || backlog.unsent.has(held.id) || held.id === openId) continue;
    if (isOld(held.fetched_at)) await tabletDatabase.release(held.id);
    else if (held.briefing.status === "in-progress") continue;
    else if (held.key) await tabletDatabase.release(held.id);
    else await sent.keepInterview(held);
  }
}

/** @type {(id: string, key: string, held: Held | undefined) => SyncClient} */
function clientFor(id, key, held) {
  const client = new SyncClient(id, key);
  return held ? client.use(held) : client;
}

/**
 * @param {SyncClient} client
 * @param {SentEvent[]} events
 * @param {Held | undefined} held
 */
async function sendRun(client, events, held) {
  const start = events[0]?.seq ?? Infinity;
  const before = held?.briefing.events.filter(({ seq }) => seq < start) ?? [];
  const { result } = await client.send(events, before);
  if (result === "withdrawn") await erase(client.interview, !client.key);
  else if (isKept(result)) await store.forget(events);
  return result;
}

/**
 * @param {Attempt[]} unsent
 * @param {{owner: string, csrfToken: string}} session
 */
async function sendAttempts(unsent, { owner, csrfToken }) {
  const own = unsent.filter((attempt) => attempt.owner === owner);
  let trouble = null;
  for (const slug of new Set(own.map(({ study }) => study))) {
    const queue = own.filter(({ study }) => study === slug);
    while (queue.length) {
      const batch = queue.splice(0, MAX_BATCH);
      const attempts = batch.map(({ format, owner, study, ...rest }) => rest);
      const reply = await ask(`studies/${slug}/attempts`, { csrfToken }, { attempts });
      const sent_at = new Date().toISOString();
      if (!Number.isInteger(reply.body.new)) trouble = troubleIn(reply);
      else await tabletDatabase.putAttempts(batch.map((attempt) => ({ ...attempt, sent_at })));
    }
  }
  return trouble;
}
