/** Events that an earlier page left on the device. */

/** @import {SentEvent} from "../types.js" */
/** @import {Store, Unsent} from "./store.js" */
import { backOff, Line, MAX_BATCH } from "./line.js";

/**
 * Sort events into unbroken runs, each after the run that it branches from. Two tabs can leave
 * more than one.
 * @param {Unsent[]} records
 */
export function runsOf(records) {
  /** @type {Unsent[][]} */
  const runs = [];
  for (const record of [...records].sort((a, b) => a.event.seq - b.event.seq)) {
    const run = runs.find((run) => run.at(-1)?.event.id === record.event.previous);
    if (run) run.push(record);
    else runs.push([record]);
  }
  return runs;
}

/**
 * Part what the device holds into what the server already has, what continues the open
 * interview's log, and the runs that remain.
 * @param {Unsent[]} records
 * @param {string} interview
 * @param {SentEvent[]} log
 */
export function sortOut(records, interview, log) {
  const ids = new Set(log.map((event) => event.id));
  const runs = runsOf(records.filter(({ event }) => !ids.has(event.id)));
  const tip = log.at(-1)?.id ?? null;
  const own = runs.find(([first]) => first.interview === interview && first.event.previous === tip);
  return {
    known: records.map(({ event }) => event).filter(({ id }) => ids.has(id)),
    unsent: own?.map(({ event }) => event) ?? [],
    others: runs.filter((run) => run !== own),
  };
}

/**
 * Send each run under its own key, or under the session of its own interviewer. The rest stay.
 * @param {Unsent[][]} runs
 * @param {Store} store
 * @param {Line} open The line of the interview on screen.
 * @param {() => void} onSetAside Called when a branch of that interview was kept aside.
 */
export async function sendLeftovers(runs, store, open, onSetAside) {
  for (const run of runs) {
    const { interview, owner, key, held } = run[0];
    const isOpen = interview === open.interview;
    // The home screen sends what it holds, together with what it settled without the server.
    if (!isOpen && (held || (!key && owner !== open.owner))) continue;
    const line = isOpen ? open : new Line(interview, key);
    if (!key && !isOpen) Object.assign(line, { owner, csrfToken: open.csrfToken });
    const events = run.map(({ event }) => event);
    let failures = 0;
    while (events.length) {
      const { result } = await line.send(events.slice(0, MAX_BATCH));
      if (result === "stored" || result === "conflict" || result === "withdrawn") {
        await store.forget(events.splice(0, MAX_BATCH));
        if (isOpen && result === "conflict") onSetAside();
      } else if (result === "offline" || result === "signed-out") {
        failures += 1;
        await new Promise((wake) => setTimeout(wake, backOff(failures)));
      } else break;
    }
  }
}
