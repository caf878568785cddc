/**
 * Fails if the browser code needs anything that one of the oldest browsers lacks.
 *
 * node compatibility/check.js [FOLDER], where FOLDER has tsconfig.json and static/.
 */

import { globSync, readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { apisUsed } from "./apis.js";
import { EXCUSED } from "./excused.js";
import { stylesUsed } from "./styles.js";
import { lacking } from "./support.js";
import { syntaxUsed } from "./syntax.js";

const root = resolve(process.argv[2] ?? ".");

function usesIn(pattern, find) {
  return globSync(resolve(root, pattern)).flatMap((file) =>
    find(readFileSync(file, "utf8"), file).map((use) => ({ file, ...use })),
  );
}

function faultOf({ path, prefix, fault }) {
  if (fault || EXCUSED.some((start) => `${path}.`.startsWith(`${start}.`))) return fault;
  const browsers = lacking(path, prefix);
  return browsers.length > 0 && `${path} is not in ${browsers.join(", ")}`;
}

const uses = [
  ...apisUsed(resolve(root, "tsconfig.json")),
  ...usesIn("static/**/*.js", (text, file) => syntaxUsed(file, text)),
  ...usesIn("static/**/*.css", stylesUsed),
];
const faults = new Set(
  uses.filter(faultOf).map((use) => `${relative(root, use.file)}:${use.line}: ${faultOf(use)}`),
);
for (const fault of faults) console.log(fault);
console.log(`Checked ${uses.length} uses of browser features, and found ${faults.size} too new.`);
process.exitCode = faults.size ? 1 : 0;
