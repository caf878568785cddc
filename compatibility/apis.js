/** The browser's own objects and methods that scripts use. Types tell them from our own. */

import { SyntaxKind } from "typescript/ast";
import { API } from "typescript/sync";
import { feature } from "./support.js";

const STANDARD_LIBRARY = /\/lib\.[\w.]+\.d\.ts$/;

/** @returns {Generator<{file: string, line: number, path: string}>} */
export function* apisUsed(configuration) {
  const api = new API();
  try {
    const [project] = api.createSnapshot({ openProjects: [configuration] }).getProjects();
    const { program, checker } = project;
    for (const file of program.getSourceFileNames().filter((name) => name.endsWith(".js"))) {
      const source = program.getSourceFile(file);
      const names = namesIn(source);
      const symbols = checker.getSymbolAtLocation(names);
      for (const [at, name] of names.entries()) {
        const path = pathOf(name, symbols[at], checker);
        const { line } = source.getLineAndCharacterOfPosition(name.end);
        if (path && !isCalledIfThere(name)) yield { file, line: line + 1, path };
      }
    }
  } finally {
    api.close();
  }
}

function namesIn(node, found = []) {
  if (node.kind === SyntaxKind.Identifier) found.push(node);
  node.forEachChild((child) => void namesIn(child, found));
  return found;
}

function pathOf(name, symbol, checker) {
  const { parent, text } = name;
  let holder = null;
  if (parent.kind === SyntaxKind.PropertyAccessExpression && parent.name === name) {
    holder = parent.expression;
  } else if (isTakenApart(name)) {
    holder = parent.parent;
    symbol = checker.getPropertyOfType(checker.getTypeAtLocation(holder), text);
  }
  if (!symbol?.declarations.some(({ path }) => STANDARD_LIBRARY.test(path))) return undefined;
  const members = holder ? ownersOf(holder, symbol, checker) : [];
  const paths = members.flatMap((owner) => [
    `javascript.builtins.${owner}.${text}`,
    `javascript.builtins.Intl.${owner}.${text}`,
    `api.${owner}.${text}`,
    `api.${owner}.${text}_static`,
    `api.${owner}.${text.replace(/^on(.+)/, "$1_event")}`,
  ]);
  if (!holder || members.includes("Window")) {
    paths.push(`javascript.builtins.${text}`, `api.${text}`, `api.Window.${text}`);
  }
  return paths.find(feature);
}

/** As `databases` is in `indexedDB.databases?.()`. */
function isCalledIfThere(name) {
  const { parent } = name;
  const call = parent.parent;
  const isCallee = call?.kind === SyntaxKind.CallExpression && call.expression === parent;
  return isCallee && parent.name === name && !!call.questionDotToken;
}

/** As `locks` is in `const { locks } = navigator`. */
function isTakenApart(name) {
  const { parent } = name;
  const inPattern = parent.parent?.kind === SyntaxKind.ObjectBindingPattern;
  return inPattern && (parent.propertyName ?? parent.name) === name;
}

/** MDN files a member under its interface, where TypeScript may have it in a mixin. */
function ownersOf(holder, member, checker) {
  const type = checker.getNonNullableType(checker.getTypeAtLocation(holder));
  const names = [member.getParent()?.name, ...interfacesOf(type, checker), holder.text];
  return names
    .filter(Boolean)
    .map((name) => name.replace(/^Readonly|Constructor$/, ""))
    .map((name) => (/^(Big)?(Int|Uint|Float)\d+\w*Array$/.test(name) ? "TypedArray" : name));
}

function interfacesOf(type, checker) {
  const parts = type.isUnionType() || type.isIntersectionType() ? type.getTypes() : null;
  if (parts) return parts.flatMap((part) => interfacesOf(part, checker));
  const symbol = type.getSymbol();
  if (!symbol) return [];
  const declared = checker.getDeclaredTypeOfSymbol(symbol);
  const bases = declared.isClassOrInterface() ? checker.getBaseTypes(declared) : [];
  return [symbol.name, ...bases.flatMap((base) => interfacesOf(base, checker))];
}
