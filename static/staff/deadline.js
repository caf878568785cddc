/**
 * A signal that gives a request up after a time. Safari 15 has no `AbortSignal.timeout`.
 * @param {number} milliseconds
 */
export function deadline(milliseconds) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), milliseconds);
  return controller.signal;
}
