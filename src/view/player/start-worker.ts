// The player's own worker. Only an application that asks for it loads this file.

export const startWorker = (): Worker =>
  new Worker(new URL('../../worker.ts', import.meta.url), { type: 'module' });
