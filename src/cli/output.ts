// Standard output and standard error, and what becomes of a command when they fail.

import { fstatSync, writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { fileError } from '../scene/files/locations.ts';
import { complain } from './terminal.ts';

/**
 * A reader that has seen enough, such as `head`, is no failure. A command that `onlyPrints` then stops, and any
 * other finishes its work without output. Results that are lost in any other way fail the command.
 */
export function guardOutput(onlyPrints: () => boolean): void {
  const { stdout, stderr } = process;
  if (!isMainThread) return;
  // On a disk that fills up, Node writes the part of a line that fits, and reports nothing.
  if (fstatSync(stdout.fd).isFile()) stdout._write = writeWhole;
  stdout.on('error', (error: NodeJS.ErrnoException) => {
    // Some systems make their pipes of sockets.
    if (error.code === 'EPIPE' || error.code === 'ECONNRESET') {
      if (onlyPrints()) process.exit();
      return;
    }
    complain(`rigwire: ${fileError('standard output', error).message}`);
    process.exit(1);
  });
  // There is nowhere to say so, and the status still tells how the work went.
  stderr.on('error', () => undefined);
}

function writeWhole(bytes: Uint8Array, _: string, done: (error?: Error) => void): void {
  try {
    writeFileSync(process.stdout.fd, bytes);
  } catch (error) {
    return done(error as Error);
  }
  done();
}
