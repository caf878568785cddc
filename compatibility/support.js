/** The oldest browsers that Chanceboard works in, and what MDN's data says that they lack. */

import data from "@mdn/browser-compat-data" with { type: "json" };

/** By MDN's names. docs/browsers.md tells users, and old-browser.js warns any others. */
export const OLDEST = {
  safari: "15.4",
  safari_ios: "15.4",
  chrome: "108",
  chrome_android: "108",
  edge: "108",
  firefox: "121",
  firefox_android: "121",
  samsunginternet_android: "21",
};

/** @param {string} path Of a feature in MDN's data, as in `api.AbortSignal.timeout_static`. */
export function feature(path) {
  const own = (parent, name) => (parent && Object.hasOwn(parent, name) ? parent[name] : undefined);
  return path.split(".").reduce(own, data);
}

/** The oldest browsers that lack a feature, each with the version that brought it. */
export function lacking(path, prefix = undefined) {
  const support = feature(path)?.__compat?.support ?? {};
  return Object.entries(OLDEST).flatMap(([browser, oldest]) => {
    const ranges = [support[browser] ?? []]
      .flat()
      .filter((range) => !range.flags && !range.alternative_name)
      .filter((range) => range.prefix === undefined || range.prefix === prefix);
    if (!support[browser] || ranges.some((range) => covers(range, oldest))) return [];
    // The ranges run from the newest to the oldest.
    const added = ranges.findLast((range) => range.version_added && !hasEnded(range, oldest));
    const { name } = data.browsers[browser];
    return [added ? `${name} before ${added.version_added}` : name];
  });
}

function covers(range, version) {
  const added = range.version_added;
  return !!added && compare(added, version) <= 0 && !hasEnded(range, version);
}

function hasEnded({ version_removed: removed }, version) {
  return !!removed && compare(removed, version) <= 0;
}

function compare(one, other) {
  const [[major, minor = 0], [otherMajor, otherMinor = 0]] = [one, other].map((version) =>
    version.replace("≤", "").replace("preview", "Infinity").split(".").map(Number),
  );
  return major - otherMajor || minor - otherMinor;
}
