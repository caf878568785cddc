/** One sync: send what waits, then fetch a fresh kit. Any part of it can safely be repeated. */

/** @import {Trouble} from "../interview/log/line.js" */
/** @import {SentEvent} from "../interview/types.js" */
/** @import {Kit} from "./types.js" */
import { runsOf } from "../interview/log/leftovers.js";
import { ask, Line, MAX_BATCH, troubleIn } from "../interview/log/line.js";
import { setCookie } from "./cookies.js";
import { HeldLine, store } from "./held.js";
import { shelf } from "./shelf.js";
import { Work } from "./work.js";

/** Interviews to keep ready for each study. Someone who is turned away uses one too. */
const STOCK = 30;

/**
 * @param {(id: string) => boolean} isOpen Whether an interview is on screen, and so left alone.
 * @returns {Promise<Trouble | null>} The first thing that went wrong.
 */
export async function sync(isOpen) {
  const asked = await ask("kit", {});
  if (!asked.body.owner) return troubleIn(asked);
  const { owner, csrf_token: csrfToken } = /** @type {Kit} */ (asked.body);
  setCookie("user", owner);
  const work = await Work.read();
  /** @type {(Trouble | null)[]} */
  const troubles = [];
  for (const [id, whose] of work.unsent) {
    // A respondent's own link left those that have no owner.
    if (isOpen(id) || (whose && whose !== owner)) continue;
    troubles.push(await sendInterview(work, id, csrfToken));
    if (troubles.at(-1) === "offline") return "offline";
  }
  troubles.push(await sendAttempts(work, owner, csrfToken));

  const fresh = await ask("kit", { csrfToken }, { device: await shelf.device(), stock: STOCK });
  if (!fresh.body.owner) return troubleIn(fresh);
  // Until the new kit is stored, only being held keeps a used reservation from a second person.
  if (await shelf.setNote("kit", fresh.body)) await tidy(fresh.body, isOpen);
  return troubles.find(Boolean) ?? null;
}

/**
 * @param {Work} work
 * @param {string} id
 * @param {string} csrfToken
 * @returns {Promise<Trouble | null>}
 */
async function sendInterview(work, id, csrfToken) {
  const held = work.held.find((each) => each.id === id);
  const records = work.records.filter(({ interview }) => interview === id);
  const line = held ? new HeldLine(held, csrfToken) : new Line(id, records[0].key);
  Object.assign(line, { csrfToken, owner: (held ?? records[0]).owner });
  const runs = runsOf(records).map((run) => run.map(({ event }) => event));
  // A decision may be all that there is to send.
  for (const run of runs.length ? runs : [[]]) {
    const trouble = await sendRun(line, run, held?.briefing.events ?? []);
    if (trouble === "withdrawn") await erase(id);
    if (trouble) return trouble === "withdrawn" ? null : trouble;
  }
  return null;
}

/**
 * @param {Line} line
 * @param {SentEvent[]} events
 * @param {SentEvent[]} committed What the server should have already.
 * @returns {Promise<Trouble | null>}
 */
async function sendRun(line, events, committed) {
  const queue = [...events];
  do {
    const { result, stored } = await line.send(queue.slice(0, MAX_BATCH));
    if (result === "gap") {
      // The server was restored from a backup, and the tablet still has what it lost.
      const lost = committed.slice(stored);
      return lost.length ? sendRun(line, [...lost, ...queue], []) : "refused";
    }
    if (result !== "stored" && result !== "conflict") return result;
    await store.forget(queue.splice(0, MAX_BATCH));
  } while (queue.length);
  return null;
}

/**
 * @param {Work} work
 * @param {string} owner
 * @param {string} csrfToken
 */
async function sendAttempts(work, owner, csrfToken) {
  const own = work.attempts.filter((attempt) => attempt.owner === owner);
  let trouble = null;
  for (const slug of new Set(own.map(({ study }) => study))) {
    const queue = own.filter(({ study }) => study === slug);
    while (queue.length) {
      const batch = queue.splice(0, MAX_BATCH);
      const attempts = batch.map(({ format, owner, study, ...sent }) => sent);
      const reply = await ask(`studies/${slug}/attempts`, { csrfToken }, { attempts });
      if (Number.isInteger(reply.body.new)) await shelf.forgetAttempts(batch);
      else trouble = troubleIn(reply);
    }
  }
  return trouble;
}

/**
 * Let go of what has ended and been sent, and catch up with what went on elsewhere.
 * @param {Kit} kit
 * @param {(id: string) => boolean} isOpen
 */
async function tidy(kit, isOpen) {
  const { progress, unsent } = await Work.read();
  // A queue that could not be read looks empty.
  if (!store.works) return;
  const known = kit.studies.flatMap(({ resume, reserved }) => [...resume, ...reserved]);
  for (const id of kit.forget) if (unsent.has(id)) await erase(id);
  for (const { held, touched } of progress) {
    if (held.owner !== kit.owner || !touched || unsent.has(held.id) || isOpen(held.id)) continue;
    const theirs = known.find(({ briefing }) => briefing.id === held.id)?.briefing;
    if (theirs) await catchUp(theirs);
    else await shelf.release(held.id);
  }
}

/** @param {import("./types.js").OwnPart} theirs An interview as the server has it. */
export async function catchUp({ id, events, admission }) {
  await shelf.change(id, ({ briefing }) => {
    if (events.length >= briefing.events.length) Object.assign(briefing, { events, admission });
  });
}

/** @param {string} id */
async function erase(id) {
  await store.erase(id);
  await shelf.release(id);
}
