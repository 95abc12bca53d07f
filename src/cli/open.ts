// Serves the built editor on loopback, and with it the one scene and the plug-ins that were named.

import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError } from 'commander';
import sirv from 'sirv';
import { stemOf } from '../scene/files/source.ts';
import { InputError, messageOf } from '../core/errors.ts';
import { openSource } from '../scene/files/locations.ts';
import { exportScene } from '../commands/scene/writers.ts';
import { load } from './files.ts';

/** The browser keeps scenes by origin, so the editor tries the same port each time. */
const USUAL_PORT = 5180;
const HOST = '127.0.0.1';

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65536) return Number(text);
  throw new InvalidArgumentError('Expected a number from 0 to 65535.');
}

export async function open(
  file: string | undefined,
  options: { port?: number; browser: boolean; plugins?: string[] },
): Promise<void> {
  const plugins = await Promise.all(
    (options.plugins ?? []).map(async (path) =>
      (await import('../commands/script/bundle.ts')).bundleOf(await openSource(path)),
    ),
  );
  const bundle = file && (await zipOf(file));
  // The editor opens each offer once, so that a reload keeps the edits made since.
  const offer = file ? { id: randomUUID(), name: stemOf(file) } : null;
  const editor = sirv(fileURLToPath(new URL(/* @vite-ignore */ 'editor', import.meta.url)), {
    etag: true,
  });

  const server = createServer((request, response) => {
    // Another site could reach a loopback server under a name of its own.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(request.headers.host ?? '')) {
      return void response.writeHead(403).end('Rigwire answers only to 127.0.0.1 and localhost.');
    }
    response.setHeader('Cache-Control', 'no-cache');
    response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
    response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
    if (request.url === '/offer.json') response.end(JSON.stringify(offer));
    // Other programs use these ports too, so the editor must not stay behind in the browser.
    else if (request.url === '/service-worker.js')
      response.setHeader('Content-Type', 'text/javascript').end('registration.unregister()');
    else if (request.url === '/plugins.json') response.end(JSON.stringify(plugins));
    else if (request.url === '/offer.rigwire.zip' && bundle) response.end(bundle);
    else editor(request, response);
  });

  await listen(server, options.port);
  const url = `http://${HOST}:${(server.address() as AddressInfo).port}/`;
  console.log(url);
  console.error('Rigwire is running. Press Ctrl+C to stop it.');
  if (options.browser) launchBrowser(url);
}

async function zipOf(file: string): Promise<Uint8Array> {
  const scene = await load(file);
  const { bytes } = await exportScene(scene, 'scene.rigwire.zip').finally(() => scene.dispose());
  return bytes;
}

async function listen(server: Server, wanted: number | undefined): Promise<void> {
  for (let port = wanted ?? USUAL_PORT; ; port++) {
    try {
      return void (await once(server.listen(port, HOST), 'listening'));
    } catch (error) {
      const inUse = (error as { code?: string }).code === 'EADDRINUSE';
      if (inUse && wanted === undefined) continue;
      throw new InputError(`port ${port}: ${inUse ? 'it is in use' : messageOf(error)}`);
    }
  }
}

function launchBrowser(url: string): void {
  const openers: Record<string, string | undefined> = { darwin: 'open', win32: 'explorer' };
  spawn(openers[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => console.error('Open that address in a browser.'))
    .unref();
}
