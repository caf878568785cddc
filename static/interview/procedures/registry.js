/** Every kind of step, by name. Each folder beside this file registers its own as it loads. */

/** @import {Procedure, Step} from "../types.js" */

/** Something that these scripts do not know, as when they are older than the server. */
export class UnknownError extends Error {}

/** @type {Map<string, Procedure<any>>} */
const PROCEDURES = new Map();

/**
 * @template {Step} S
 * @param {S["kind"]} kind
 * @param {Procedure<S>} procedure
 */
export function register(kind, procedure) {
  if (PROCEDURES.has(kind)) throw new Error(`The kind "${kind}" is registered already.`);
  PROCEDURES.set(kind, procedure);
}

/** @type {(step: Step) => Procedure<Step>} */
export function procedureOf({ kind }) {
  const procedure = PROCEDURES.get(kind);
  if (!procedure) throw new UnknownError(`Unknown kind of step: "${kind}".`);
  return procedure;
}

/**
 * A table's entry, for a name that came from the server.
 * @type {<T>(table: Record<string, T>, name: string, what: string) => T}
 */
export function lookUp(table, name, what) {
  if (!Object.hasOwn(table, name)) throw new UnknownError(`Unknown ${what}: "${name}".`);
  return table[name];
}

/** @returns {NonNullable<Procedure<Step>["figures"]>} */
export function allFigures() {
  return Object.assign({}, ...[...PROCEDURES.values()].map(({ figures }) => figures));
}

/**
 * How many steps are the respondent's. A tablet also lists interviews that it cannot open.
 * @param {Step[]} steps
 */
export function respondentTotal(steps) {
  return steps.filter(({ kind }) => !PROCEDURES.get(kind)?.isInterviewers).length;
}
