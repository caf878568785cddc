/** Events that an earlier page left on the device. */

/** @import {SentEvent, Unsent} from "../types.js" */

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
 * Part what the device holds into what the server already has, and what continues the open
 * interview's log.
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
  };
}
