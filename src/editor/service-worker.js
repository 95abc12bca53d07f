// Keeps the whole editor for use offline, and adds the headers that threads need, which a static host may not send.
// A new version waits until the last tab of the old one has closed, so a tab never mixes the two.

/* global SITE -- the build puts it in front */

const { scope } = self.registration;
const CACHE = `${scope} ${SITE.version}`;

self.addEventListener('install', (event) => {
  const requests = SITE.files.map(
    (file) => new Request(file, { cache: file.startsWith('assets/') ? 'default' : 'reload' }),
  );
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)));
});

self.addEventListener('activate', (event) => {
  const isOld = (name) => name.startsWith(`${scope} `) && name !== CACHE;
  event.waitUntil(
    caches
      .keys()
      .then((names) =>
        Promise.all([
          self.clients.claim(),
          ...names.filter(isOld).map((name) => caches.delete(name)),
        ]),
      ),
  );
});

async function answer(request, file) {
  const {
    body,
    status,
    headers: given,
  } = (await caches.match(file, { cacheName: CACHE, ignoreVary: true })) ?? (await fetch(request));
  const headers = new Headers(given);
  headers.set('Cross-Origin-Opener-Policy', 'same-origin');
  headers.set('Cross-Origin-Embedder-Policy', 'require-corp');
  return new Response(body, { status, headers });
}

self.addEventListener('fetch', (event) => {
  const { request } = event;
  const file = request.url.slice(scope.length).replace(/[?#].*/, '') || 'index.html';
  if (request.method === 'GET' && request.url.startsWith(scope) && SITE.files.includes(file))
    event.respondWith(answer(request, file));
});
