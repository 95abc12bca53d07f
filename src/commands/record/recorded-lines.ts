// What a recording holds, and its text. Steps that were undone are left out of that: in a replay's scene a step may
// change nothing, and an Undo after it would take back the step before.

import type { Step } from '../history.ts';
import { formatMadeItem, stemOfId } from '../syntax/made-items.ts';
import { formatCommand, type Invocation } from '../syntax/parse.ts';
import type { Selection } from '../selection.ts';

/** A state of the document, known by the last step that leads to it. */
export type DocumentState = Step | 'start';

/** What a replay is known to have besides the document: the time, the mode and the selection. */
export interface ReplayState {
  readonly time?: number;
  readonly isSetup?: boolean;
  readonly ids?: readonly string[];
  readonly type?: Selection['type'];
  /** The commands that would select them. */
  readonly elements?: string;
}

export interface Line {
  readonly invocation: Invocation;
  /** The state in which it began. */
  readonly from: DocumentState;
  /** The state that an Undo or a Redo has led to. One within a script has none, since that has a history of its own. */
  readonly to?: DocumentState;
  /** Whether it is a catch-up command, which the user did not run. */
  readonly isCatchUp?: boolean;
  /** Whether it does something that no Undo takes back, such as copying or saving. */
  readonly isLasting?: boolean;
  /** Whether it only keeps a node where it was shown, or moves it out of the way. */
  readonly isIncidental?: boolean;
  /** The ids of the items that it names, or uses as the selection. */
  readonly used?: readonly string[];
  /** The ids of the items that it has made. */
  readonly made?: readonly string[];
  /** The paths of the files that it has read. */
  readonly paths?: readonly string[];
}

export interface Block {
  readonly label: string;
  readonly body: Entry[];
  readonly from: DocumentState;
  readonly gesture?: object;
  /** What a replay has when it comes to this block. */
  readonly before?: ReplayState;
}

export type Entry = Line | Block;

export function linesIn(entries: readonly Entry[]): Line[] {
  return entries.flatMap((entry) => ('body' in entry ? linesIn(entry.body) : entry));
}

const onlyCatchesUp = (entry: Entry): boolean => !('body' in entry) && !!entry.isCatchUp;

/** Takes out each stretch that ends, by Undo or Redo, in the state in which it began. */
export function withoutUndone(entries: readonly Entry[]): Entry[] {
  const firstIn = new Map<DocumentState, number>();
  for (const [at, { from }] of entries.entries()) if (!firstIn.has(from)) firstIn.set(from, at);
  const reversed: Entry[] = [];
  let end = entries.length - 1;
  while (end >= 0) {
    const lines = linesIn([entries[end]]);
    if (!lines.some(({ to }) => to)) {
      reversed.push(entries[end--]);
      continue;
    }
    const state = lines.at(-1)?.to;
    let start = state && firstIn.get(state);
    // A step that redoes one and goes on to edit needs the history as it was.
    if (start === undefined || start > end) break;
    while (start < end && entries[start + 1].from === state) start++;
    while (start > 0 && onlyCatchesUp(entries[start - 1])) start--;
    for (const entry of remainsOf(entries.slice(start, end + 1)).reverse()) reversed.push(entry);
    end = start - 1;
  }
  return [...entries.slice(0, end + 1), ...reversed.reverse()];
}

/** What was copied or saved meanwhile needs the undone steps. In a block, their Undo cannot reach any others. */
function remainsOf(stretch: Entry[]): Entry[] {
  const lines = linesIn(stretch);
  if (!lines.some(({ isLasting }) => isLasting)) return [];
  const mayReachBack = lines.some(({ to, invocation }) => to && invocation.name === 'app.redo');
  return mayReachBack ? stretch : [{ label: 'Undone', body: stretch, from: stretch[0].from }];
}

/** Leaves out the incidental moves of nodes that the macro does not use, since a replay's scene may lack those. */
function withoutIncidentalMoves(entries: readonly Entry[]): Entry[] {
  const lines = linesIn(entries).filter(({ isIncidental }) => !isIncidental);
  const involved = new Set(lines.flatMap(({ used = [], made = [] }) => [...used, ...made]));
  const kept = (entry: Entry): Entry | Entry[] => {
    if ('body' in entry) return { ...entry, body: entry.body.flatMap(kept) };
    return entry.isIncidental && !entry.used?.every((id) => involved.has(id)) ? [] : entry;
  };
  return entries.flatMap(kept);
}

export function macroOf(recorded: readonly Entry[]): string {
  const entries = withoutIncidentalMoves(withoutUndone(recorded));
  // A replay must know an item that it has made if a line names it, or an older item whose id it may get.
  const stems = new Set(linesIn(entries).flatMap(({ used = [] }) => used.map(stemOfId)));
  return ['#LXMacro#', ...textOf(entries, (id) => stems.has(stemOfId(id))), ''].join('\n');
}

/** A block of one command is that command. */
function textOf(entries: readonly Entry[], isFollowed: (id: string) => boolean): string[] {
  return entries.flatMap((entry) => {
    if (!('body' in entry)) {
      const comments = (entry.made ?? []).flatMap((id, at) =>
        isFollowed(id) ? formatMadeItem({ number: at + 1, id }) : [],
      );
      return [formatCommand(entry.invocation), ...comments];
    }
    const first = entry.body.findIndex((inner) => !onlyCatchesUp(inner));
    if (first === entry.body.length - 1) return textOf(entry.body, isFollowed);
    const label = entry.label.replace(/\s+/g, ' ');
    return [
      ...textOf(entry.body.slice(0, first), isFollowed),
      `# Command Block Begin: ${label}`,
      ...textOf(entry.body.slice(first), isFollowed).map((line) => `  ${line}`),
      `# Command Block End: ${label}`,
    ];
  });
}
