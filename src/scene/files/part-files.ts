// Files that are still being written. They are removed when the process ends or gets a signal, and
// after a kill that allows neither, by the next process that writes to their folder.

import { Digest } from '../../core/digest.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
/** It holds the machine and the process that write it. */
const PART_NAME = /^rigwire-(?<machine>[\da-f]{8})-(?<pid>\d+)-[\da-f]{8}\.part$/;
/** What Rigwire 0.1 leaves in a baked folder. It names no machine. */
const OLD_PART_NAME = /^[\da-f]+\.frame\.(?<pid>\d+)\.part$/;
/** In milliseconds. Whether another machine still writes a part shows only in its age. */
const STALE_AGE = 3600_000;

const open = new Set<PartFiles>();
const sweptFolders = new Set<string>();

const thisMachine = (): string =>
  new Digest().text(process.getBuiltinModule('node:os').hostname()).hex().slice(0, 8);

/** The part files of one write. Signals are caught only until it is closed, since busy code would delay the listener. */
export class PartFiles {
  private readonly paths = new Set<string>();

  create(folder: string, mode?: number): { part: string; descriptor: number } {
    if (!open.size) listen();
    open.add(this);
    const name = `rigwire-${thisMachine()}-${process.pid}-${crypto.randomUUID().slice(0, 8)}.part`;
    const part = process.getBuiltinModule('node:path').join(folder, name);
    const descriptor = process.getBuiltinModule('node:fs').openSync(part, 'wx', mode);
    this.paths.add(part);
    return { part, descriptor };
  }

  rename(part: string, path: string): void {
    process.getBuiltinModule('node:fs').renameSync(part, path);
    this.paths.delete(part);
  }

  removeAll(): void {
    for (const path of this.paths) remove(path);
    this.paths.clear();
  }

  async close(): Promise<void> {
    this.removeAll();
    // A signal that has just come would be lost with its listener. After two turns it has been delivered.
    const { setImmediate } = process.getBuiltinModule('node:timers/promises');
    await setImmediate();
    await setImmediate();
    if (open.delete(this) && !open.size) stopListening();
  }
}

function listen(): void {
  process.on('exit', removeOpenParts);
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
}

function stopListening(): void {
  process.off('exit', removeOpenParts);
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

/** The signal does what it would have done: it ends the process, unless something else listens for it. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  removeOpenParts();
  stopListening();
  process.kill(process.pid, signal);
}

function removeOpenParts(): void {
  for (const parts of open) parts.removeAll();
}

function remove(path: string): void {
  try {
    process.getBuiltinModule('node:fs').unlinkSync(path);
  } catch {
    // It is gone already, or another user's.
  }
}

/** Removes what killed processes have left. A process looks through each folder once. */
export function removeStaleParts(folder: string): void {
  if (sweptFolders.has(folder)) return;
  sweptFolders.add(folder);
  const fs = process.getBuiltinModule('node:fs');
  try {
    for (const name of fs.readdirSync(folder)) {
      const match = PART_NAME.exec(name) ?? OLD_PART_NAME.exec(name);
      if (!match?.groups) continue;
      const { machine = thisMachine(), pid } = match.groups;
      const path = process.getBuiltinModule('node:path').join(folder, name);
      const changedAt = fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      const isOrphan = machine === thisMachine() && !isRunning(Number(pid));
      if (isOrphan || Date.now() - changedAt > STALE_AGE) remove(path);
    }
  } catch {
    // A folder may take files, and not let them be listed.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as { code?: string }).code === 'EPERM';
  }
}
