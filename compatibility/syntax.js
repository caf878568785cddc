/** A script's syntax. One piece that a browser cannot parse stops the whole page. */

import { parse } from "acorn";

/** It tells an old browser that it is too old, so any browser must be able to parse it. */
const CLASSIC = /(^|[/\\])old-browser\.js$/;

/** @returns {{line: number, path?: string, fault?: string}[]} */
export function syntaxUsed(file, text) {
  const edition = CLASSIC.test(file)
    ? { ecmaVersion: 5 }
    : { ecmaVersion: 2022, sourceType: "module" };
  try {
    return [...laterPartsOf(parse(text, { ...edition, locations: true }), false)];
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const fault = `This is not ECMAScript ${edition.ecmaVersion}: ${error.message}`;
    return [{ line: error.loc.line, fault }];
  }
}

/** The parts of ECMAScript 2022 that came to some browser later than the rest. */
function* laterPartsOf(node, inFunction) {
  const paths = [
    node.type === "StaticBlock" && "classes.static.initialization_blocks",
    node.left?.type === "PrivateIdentifier" && "classes.private_class_fields_in",
    !inFunction && (node.type === "AwaitExpression" || node.await) && "operators.await.top_level",
    /\(\?<[=!]/.test(node.regex?.pattern) && "regular_expressions.lookbehind_assertion",
  ];
  for (const path of paths.filter(Boolean)) {
    yield { line: node.loc.start.line, path: `javascript.${path}` };
  }
  for (const child of Object.values(node).flat()) {
    if (child?.type) yield* laterPartsOf(child, inFunction || node.type.includes("Function"));
  }
}
