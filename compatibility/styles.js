/** What a style sheet needs. A browser drops what it does not know, and says nothing. */

import { parse, walk } from "css-tree";
import { feature } from "./support.js";

/** MDN files these units in groups. */
const UNITS = [
  [/^dv/, "viewport_percentage_units_dynamic"],
  [/^sv/, "viewport_percentage_units_small"],
  [/^lv/, "viewport_percentage_units_large"],
  [/^cq/, "container_query_length_units"],
];
const FUNCTION_FAMILIES = ["", "color.", "gradient.", "image.", "basic-shape.", "easing-function."];

/**
 * What is inside `@supports` is left out, as that is how a newer feature is used safely.
 * @returns {{line: number, path?: string, prefix?: string, fault?: string}[]}
 */
export function stylesUsed(text) {
  const found = [];
  const onParseError = ({ line, message }) => found.push({ line, fault: message });
  walk(parse(text, { positions: true, parseCustomProperty: true, onParseError }), function (node) {
    if (node.type === "Atrule" && node.name === "supports") return walk.skip;
    const path = pathsOf(node, this).find(feature);
    if (path) found.push({ line: node.loc.start.line, path, prefix: prefixFor(node, this) });
    return undefined;
  });
  return found;
}

function pathsOf(node, { declaration, rule }) {
  switch (node.type) {
    case "Atrule":
      return rule ? ["css.selectors.nesting"] : [`css.at-rules.${node.name}`];
    case "NestingSelector":
      return ["css.selectors.nesting"];
    case "FeatureRange":
      return ["css.at-rules.media.range_syntax"];
    case "Feature":
      return [`css.at-rules.media.${node.name.replace(/^(min|max)-/, "")}`];
    case "PseudoClassSelector":
    case "PseudoElementSelector":
      return node.name.startsWith("-") ? [] : [`css.selectors.${node.name}`];
    case "Nth":
      return node.selector ? ["css.selectors.nth-child.of_syntax"] : [];
    case "Declaration":
      return node.property.startsWith("-") ? [] : [`css.properties.${node.property}`];
    case "Identifier":
      return declaration ? [`css.properties.${declaration.property}.${node.name}`] : [];
    case "Function":
      return FUNCTION_FAMILIES.map((family) => `css.types.${family}${node.name}`);
    case "Dimension":
      return [`css.types.length.${UNITS.find(([unit]) => unit.test(node.unit))?.[1] ?? node.unit}`];
    default:
      return [];
  }
}

/** A property counts as supported where its prefixed form, in the same rule, is. */
function prefixFor(node, { declaration, block }) {
  const { property } = declaration ?? node;
  return block?.children.some((other) => other.property === `-webkit-${property}`)
    ? "-webkit-"
    : undefined;
}
