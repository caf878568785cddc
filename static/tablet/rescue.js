/** Unsent work as a file. elicitation/fieldwork/unsent.py reads it. */

/** @import {Work} from "./work.js" */
import { h } from "../interview/dom.js";
import { runsOf } from "../interview/log/leftovers.js";
import { settled } from "./held.js";

/**
 * It holds everyone's work, since an interviewer who has left cannot sign in to send theirs.
 * @param {Work} work
 */
export function saveRescueFile(work) {
  const interviews = [...work.unsent.keys()].flatMap((id) => {
    const held = work.held.find((each) => each.id === id);
    const records = work.records.filter(({ interview }) => interview === id);
    const runs = runsOf(records).map((run) => run.map(({ event }) => event));
    // Each run is an entry, so that one tab's branch cannot hold back another's.
    const logs = [held?.briefing.events ?? [], ...runs].filter((events) => events.length);
    if (logs.length > 1 && logs[1][0].previous === logs[0].at(-1)?.id) {
      logs.splice(0, 2, [...logs[0], ...logs[1]]);
    }
    return logs.map((events) => ({ id, ...(held && settled(held)), events }));
  });
  const attempts = work.attempts.map(({ format, ...attempt }) => attempt);
  const now = new Date().toISOString();
  const file = { format: 1, kind: "chanceboard-rescue", saved_at: now, interviews, attempts };
  const href = URL.createObjectURL(new Blob([JSON.stringify(file)], { type: "application/json" }));
  const download = `chanceboard-rescue-${now.slice(0, 19).replace(/[T:]/g, "-")}.json`;
  h("a", { href, download }).click();
}
