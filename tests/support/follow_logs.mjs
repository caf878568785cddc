// The browser's half of parity.py: reads plans, tables and events, and prints where the replay stands.

import { readFileSync } from "node:fs";
import { inconsistencyIn } from "../../static/interview/log/inconsistencies.js";
import { Replay } from "../../static/interview/log/replay.js";

const { system, cases } = JSON.parse(readFileSync(0, "utf8"));

function describeStep(replay, number) {
  const { done, first, outcome, placed, flagged, answer } = replay.work[number];
  return {
    done,
    settled: replay.isSettled(number),
    offer: "table" in replay.steps[number] && !done ? replay.offer(number) : null,
    first: first ?? null,
    outcome: outcome ?? null,
    placed,
    flagged: [...flagged].sort(),
    answer: answer ?? null,
  };
}

function follow({ plan, tables, events }) {
  const replay = new Replay(plan, tables, []);
  return events.map(({ event, fetched, watched }) => {
    const allowed = fetched || replay.allows(event);
    if (allowed) replay.apply(event);
    if (system) inconsistencyIn(replay, system);
    return {
      allowed,
      current: replay.current,
      ended: replay.status !== "in-progress",
      declined: replay.status === "declined",
      paused: replay.paused,
      can_undo: replay.canUndo,
      steps: watched.map((number) => describeStep(replay, number)),
    };
  });
}

console.log(JSON.stringify(cases.map(follow)));
