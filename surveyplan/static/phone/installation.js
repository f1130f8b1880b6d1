// What makes the page an app: its offline copy, its updates, its icon and its hold on storage.

import { writesDone } from "./store/database.js";

export const installation = { offline: false, update: null, offer: null, persistent: false };

let changed = () => {};

/** An iPhone or an iPad, which may call itself a Mac. */
export function isApple() {
  const { userAgent, maxTouchPoints } = navigator;
  return /iPhone|iPad/.test(userAgent) || (/Macintosh/.test(userAgent) && maxTouchPoints > 1);
}

export function isInstalled() {
  return navigator.standalone === true || matchMedia("(display-mode: standalone)").matches;
}

export function watchInstallation(listener) {
  changed = (news) => {
    Object.assign(installation, news);
    listener();
  };
  window.addEventListener("beforeinstallprompt", (offer) => {
    offer.preventDefault();
    changed({ offer });
  });
  // Chrome grants persistence more readily to an installed app.
  window.addEventListener("appinstalled", keepStorage);
  navigator.storage?.persisted?.().then((persistent) => changed({ persistent }));
  const workers = navigator.serviceWorker;
  if (!workers) return;
  changed({ offline: Boolean(workers.controller) });
  workers.addEventListener("controllerchange", async () => {
    if (!installation.offline) return changed({ offline: true, update: null });
    await writesDone();
    location.reload();
  });
  // It fails with no signal or in a private window, and the app then says that it is not ready.
  register().catch(() => {});
}

async function register() {
  const registration = await navigator.serviceWorker.register("service-worker.js");
  const look = () => changed({ update: registration.active && registration.waiting });
  const follow = () => registration.installing?.addEventListener("statechange", look);
  registration.addEventListener("updatefound", follow);
  follow();
  look();
  // A forced reload bypasses the worker, which is there all the same.
  if (registration.active) changed({ offline: true });
}

/** An installed app can stay open for weeks, and browsers only look when a page loads. */
export async function lookForUpdate() {
  const workers = navigator.serviceWorker;
  if (!workers) return;
  const registration = await workers.getRegistration();
  await (registration ? registration.update() : register());
}

export function applyUpdate() {
  installation.update?.postMessage("take over");
}

export function install() {
  installation.offer.prompt();
  changed({ offer: null });
}

/** Ask the browser not to clear the app's data when the phone runs short of space. */
export async function keepStorage() {
  changed({ persistent: Boolean(await navigator.storage?.persist?.()) });
}
