// Keeps one whole release of the app on the phone. The server puts `self.release` before this.
// It never touches the API or the database, so an update cannot lose or resend a report.

const PREFIX = "surveyplan-phone-";
const CACHE = PREFIX + self.release.id;

async function install() {
  const cache = await caches.open(CACHE);
  // All or nothing: if the signal drops, the release in use stays in use.
  await cache.addAll(self.release.files.map((file) => new Request(file, { cache: "no-cache" })));
}

async function activate() {
  const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
  await self.clients.claim();
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));

self.addEventListener("message", (event) => {
  if (event.data === "take over") self.skipWaiting();
});

self.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  if (origin !== self.location.origin || !self.release.files.includes(pathname)) return;
  const kept = caches.match(pathname, { cacheName: CACHE, ignoreVary: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});
