// Reads plans, tables and events, and prints where the device's replay stands after each event.

import { readFileSync } from "node:fs";
import { doubtIn } from "../../../static/interview/log/doubts.js";
import { Replay } from "../../../static/interview/log/replay.js";

const { system, tables, runs } = JSON.parse(readFileSync(0, "utf8"));

function follow({ plan, events }) {
  const replay = new Replay(plan, tables, []);
  return events.map(({ event, fetched }) => {
    const allowed = fetched || replay.allows(event);
    if (allowed) replay.apply(event);
    doubtIn(replay, system);
    const { current, steps, work } = replay;
    const { first, outcome, done, placed, flagged } = work[event.step] ?? work[0];
    return {
      allowed,
      current,
      ended: replay.status !== "in-progress",
      can_undo: replay.canUndo,
      offer: "table" in (steps[current] ?? {}) ? replay.offer(current) : null,
      work: [done, first?.value ?? null, outcome?.value ?? null, placed, [...flagged].sort()],
    };
  });
}

console.log(JSON.stringify(runs.map(follow)));
