/** The two cookies that a tablet shares with the server: see elicitation/fieldwork/sharing.py. */

const YEAR_SECONDS = 365 * 24 * 3600;
const names = JSON.parse(document.getElementById("cookies")?.textContent ?? "{}");

/** @param {"user" | "handed"} which */
export function cookie(which) {
  const start = `${names[which]}=`;
  const found = document.cookie.split("; ").find((each) => each.startsWith(start));
  return found?.slice(start.length) ?? null;
}

/**
 * @param {"user" | "handed"} which
 * @param {string | null} value
 */
export function setCookie(which, value) {
  const age = value === null ? 0 : YEAR_SECONDS;
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing on plain HTTP.
  document.cookie = `${names[which]}=${value ?? ""}; path=/; max-age=${age}; samesite=lax`;
}
