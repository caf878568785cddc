// The browser's half of parity.py: reads plans, tables and events, and prints where the replay stands.

import { readFileSync } from "node:fs";
import { registerHooks } from "node:module";

const { system, cases, files, scripts } = JSON.parse(readFileSync(0, "utf8"));

// The server shows several folders of static files as one, so imports go by the static name.
const names = new Map(Object.entries(files).map(([name, url]) => [url, name]));
registerHooks({
  resolve(specifier, { parentURL }) {
    const name = new URL(specifier, `static:/${names.get(parentURL) ?? ""}`).pathname.slice(1);
    if (!files[name]) throw new Error(`${parentURL} imports ${name}, which is not a static file.`);
    return { url: files[name], format: "module", shortCircuit: true };
  },
});
for (const script of scripts) await import(script);
const { Replay } = await import("interview/log/replay.js");
const { UnknownError } = await import("interview/procedures/registry.js");
const { isSearch, openOffer } = await import("interview/procedures/searching.js");

function allows(replay, event) {
  try {
    return replay.allows(event);
  } catch (error) {
    if (error instanceof UnknownError) return false;
    throw error;
  }
}

function describeStep(replay, number) {
  const { done, first, outcome, placed, flagged, answer } = replay.work[number];
  return {
    done,
    settled: replay.isSettled(number),
    offer: isSearch(replay.steps[number]) && !done ? openOffer(replay.at(number)) : null,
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
    const allowed = fetched || allows(replay, event);
    if (allowed) replay.apply(event);
    if (system) replay.inconsistency(system);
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
