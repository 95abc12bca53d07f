// The entry of a thread that traces. It is sent a world and then tasks, and answers each task in turn.

import type { World } from '../world/world.ts';
import { Tracer, type Task } from './tracer.ts';

const port = (globalThis.process?.getBuiltinModule('node:worker_threads').parentPort ??
  globalThis) as unknown as MessagePort;
let tracer: Tracer;

port.addEventListener('message', ({ data }: MessageEvent<World | Task>) => {
  if ('groups' in data) tracer = new Tracer(data);
  else {
    const traced = tracer.trace(data);
    port.postMessage(traced, [traced.sums.buffer]);
  }
});
