/** Asking the server often enough that every screen in a room follows within two seconds. */

export const POLL_MS = 700;
const PATIENCE_MS = 5000;

/**
 * The status is 0 where there was no reply, or it was not the server's own.
 * @param {string} path
 * @param {string} key
 * @param {object} [body]
 */
export async function ask(path, key, body) {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), PATIENCE_MS);
  try {
    const reply = await fetch(`/api/v1/${path}`, {
      method: body ? "POST" : "GET",
      headers: {
        "Content-Type": "application/json",
        ...(key && { Authorization: `Bearer ${key}` }),
      },
      body: body && JSON.stringify(body),
      credentials: "omit",
      signal: deadline.signal,
    });
    return { status: reply.status, said: await reply.json() };
  } catch {
    return { status: 0, said: {} };
  } finally {
    clearTimeout(timer);
  }
}

/** @param {() => Promise<boolean>} look Gives false to stop. */
export async function poll(look) {
  while (await look()) await new Promise((wake) => setTimeout(wake, POLL_MS));
}

/** @param {number} seconds */
export function clockFace(seconds) {
  const whole = Math.max(0, Math.ceil(seconds));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}
