/**
 * Keeps one release's files, whole, so that the home screen opens with no network. The server
 * puts `RELEASE` before this. Answers and kits never pass through here.
 */

/** @type {any} */
const worker = self;
/** @type {{name: string, addresses: string[]}} */
const { name, addresses } = worker.RELEASE;

async function keep() {
  const cache = await caches.open(name);
  await cache.addAll(addresses.map((address) => new Request(address, { cache: "no-cache" })));
  await worker.skipWaiting();
}

async function dropOthers() {
  for (const other of await caches.keys()) if (other !== name) await caches.delete(other);
  await worker.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const options = { cacheName: name, ignoreSearch: true, ignoreVary: true };
  return (await caches.match(request, options)) ?? fetch(request);
}

worker.oninstall = (/** @type {any} */ event) => event.waitUntil(keep());
worker.onactivate = (/** @type {any} */ event) => event.waitUntil(dropOthers());
worker.onfetch = (/** @type {any} */ event) => {
  const { request } = event;
  if (addresses.includes(new URL(request.url).pathname)) event.respondWith(answer(request));
};
