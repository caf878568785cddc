/** A device's work as a file. elicitation/fieldwork/unsent.py reads it. */

/** @import {Held} from "../types.js" */
import { h } from "../dom.js";
import { Backlog } from "./backlog.js";
import { settled, signed } from "./held.js";
import { sent } from "./sent.js";

/** Sent work is added only up to here, which is well within what the server takes. */
const ROOM = 5_000_000;

/**
 * @param {Backlog} backlog
 * @param {string} id
 * @param {Held | undefined} held
 */
function entriesFor(backlog, id, held = backlog.copyOf(id)) {
  const runs = backlog.runsOf(id).map((run) => run.map(({ event }) => event));
  // Each run is an entry, so that one tab's branch cannot hold back another's.
  const logs = [held?.briefing.events ?? [], ...runs].filter((events) => events.length);
  if (logs.length > 1 && logs[1][0].previous === logs[0].at(-1)?.id) {
    logs.splice(0, 2, [...logs[0], ...logs[1]]);
  }
  const known = held && { ...settled(held), ...signed(held) };
  return logs.map((events) => ({ id: held?.reservation ?? id, ...known, events }));
}

/**
 * It holds everyone's work, since an interviewer who has left cannot sign in to send theirs.
 * What was sent lately is there too, as the server may have been restored since.
 * @param {string} [only] The one interview to save, from a screen that a respondent can see.
 */
export async function saveRescueFile(only) {
  const backlog = await Backlog.read();
  const ids = only ? [only] : [...backlog.unsent.keys()];
  const interviews = ids.flatMap((id) => entriesFor(backlog, id));
  const kept = only ? { interviews: [], attempts: [] } : await sent.all();
  const newestFirst = kept.interviews.sort((a, b) => `${b.sent_at}`.localeCompare(`${a.sent_at}`));
  let size = JSON.stringify(interviews).length;
  for (const held of only ? [] : [...backlog.held, ...newestFirst]) {
    if (ids.includes(held.id) || held.key) continue;
    const entries = entriesFor(backlog, held.id, held);
    size += JSON.stringify(entries).length;
    if (size > ROOM) break;
    ids.push(held.id);
    interviews.push(...entries);
  }
  const attempts = [...(only ? [] : backlog.attempts), ...kept.attempts].map(
    ({ format, sent_at, ...attempt }) => attempt,
  );
  const now = new Date().toISOString();
  const file = { format: 1, kind: "chanceboard-rescue", saved_at: now, interviews, attempts };
  const href = URL.createObjectURL(new Blob([JSON.stringify(file)], { type: "application/json" }));
  const download = `chanceboard-rescue-${now.slice(0, 19).replace(/[T:]/g, "-")}.json`;
  h("a", { href, download }).click();
}
