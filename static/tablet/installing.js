/** What keeps a tablet working with no network: the page's own files, and lasting storage. */

/** Neither can be had on plain HTTP. */
export const installed = { opensOffline: false, persistent: false };

/**
 * @param {() => void} onChange
 * @param {() => void} onNewRelease
 */
export async function install(onChange, onNewRelease) {
  navigator.storage?.persist?.().then((granted) => {
    installed.persistent = granted;
    onChange();
  });
  const workers = navigator.serviceWorker;
  if (!workers) return;
  if (workers.controller) workers.addEventListener("controllerchange", onNewRelease);
  // With no network this fails, and the worker that is already installed stands.
  workers.register("/tablet/worker.js").catch(() => {});
  await workers.ready;
  installed.opensOffline = true;
  onChange();
}
