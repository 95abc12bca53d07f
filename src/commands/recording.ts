// Writes down the commands that are run, so that they do the same again. The playhead and the
// selection also change without a command, so those that catch up with them are put in.

import type { CommandContext } from './context.ts';
import type { Step } from './history.ts';
import { formatCommand, type Invocation } from './parse.ts';
import { Readings } from './readings.ts';
import { invocationOf } from './resolve.ts';
import { catchUp, situationOf, type Situation } from './situation.ts';
import type { Source } from './source.ts';
import type { Span, Watcher } from './transactions.ts';

interface Line {
  readonly invocation: Invocation;
  /** Whether it only catches up. */
  readonly isAdded?: boolean;
}

interface Block {
  readonly label: string;
  readonly body: Entry[];
  readonly gesture?: object;
  /** What a replay has when it comes to this block. */
  readonly before?: Partial<Situation>;
}

type Entry = Line | Block;

interface Open {
  readonly body: Entry[];
  readonly before: Partial<Situation>;
  /** Whether what runs within it is written down. */
  readonly isSeenInto: boolean;
  readonly readings: Readings;
  readonly history: unknown;
}

export class Recording implements Watcher {
  /** What its commands have opened, by the paths from the macro. */
  readonly files = new Map<string, Uint8Array>();
  private readonly entries: Entry[] = [];
  private readonly open: Open[] = [];
  private readonly earlier: ReadonlySet<Step>;
  /** What a replay has so far. At first nothing is known of that. */
  private expected: Partial<Situation> = {};
  private unwatch?: () => void;

  constructor(private readonly context: CommandContext) {
    this.earlier = context.history.steps();
    this.unwatch = context.runner.watch(this);
  }

  get isOn(): boolean {
    return this.unwatch !== undefined;
  }

  get text(): string {
    return ['#LXMacro#', ...linesOf(this.entries), ''].join('\n');
  }

  /** Whether it has a command of this name. */
  has(
    name: string,
    entries: readonly Entry[] = [...this.entries, ...this.open.flatMap(({ body }) => body)],
  ): boolean {
    return entries.some((entry) =>
      'body' in entry ? this.has(name, entry.body) : entry.invocation.name === name,
    );
  }

  /** A replay would have no such step to undo or redo. */
  refusal(step: Step | undefined): string | undefined {
    if (!this.isOn || !step || !this.earlier.has(step)) return undefined;
    return 'that step is older than the macro that is being recorded; stop recording first';
  }

  stop(): void {
    this.unwatch?.();
    this.unwatch = undefined;
  }

  enter(span: Span): void {
    const isSeen = this.open.at(-1)?.isSeenInto ?? true;
    const isLeaf = span.kind === 'command' && !span.command.isFrontEnd;
    const refired =
      span.kind === 'block' && span.refires && this.entries[this.indexOf(span.gesture)];
    const before = this.expected;
    if (refired) this.expected = (refired as Block).before ?? {};
    const body = isSeen && isLeaf && isRecorded(span) ? this.catchUp() : [];
    const history = this.context.history.state;
    this.open.push({
      body,
      before,
      isSeenInto: isSeen && !isLeaf,
      readings: new Readings(),
      history,
    });
  }

  leave(span: Span, failure?: object): void {
    const { body, before, readings, history } = this.open.pop() as Open;
    const outer = this.open.at(-1);
    if (outer?.isSeenInto === false) return;
    if (failure || !this.isOn) return void (this.expected = before);
    const into = outer?.body ?? this.entries;

    if (span.kind === 'run') for (const entry of body) into.push(entry);
    else if (span.kind === 'block' || span.command.isFrontEnd) {
      const label = span.kind === 'block' ? span.label : span.command.label;
      const { gesture, refires } =
        span.kind === 'block' ? span : { gesture: undefined, refires: false };
      if (body.length) this.addBlock(into, { label, body, gesture, before }, refires);
    } else if (
      !isRecorded(span) ||
      (span.command.class === 'history' && history === this.context.history.state)
    ) {
      this.expected = before;
    } else {
      const { name, args } = invocationOf(span);
      const path = readings.addTo(this.files);
      const named = args.map((arg) => {
        const isFile = span.command.args[arg.name ?? ''].type === 'file' || arg.name === 'value';
        return isFile && arg.text === readings.name ? { ...arg, text: path } : arg;
      });
      into.push(...body, { invocation: { name, args: named } });
      const now = situationOf(this.context);
      this.expected = this.expected.ids ? now : { ...now, ids: undefined };
    }
  }

  onOpen(name: string, source: Source): Source {
    const command = this.open.find(({ isSeenInto }) => !isSeenInto);
    return command?.readings.note(name, source) ?? source;
  }

  private catchUp(): Line[] {
    const { commands, reached } = catchUp(this.expected, this.context);
    this.expected = reached;
    return commands.map((invocation) => ({ invocation, isAdded: true }));
  }

  /** Where the latest block of a gesture is, or −1. */
  private indexOf(gesture: object | undefined): number {
    const at =
      gesture && !this.open.length
        ? this.entries.findLastIndex((entry) => 'body' in entry && entry.gesture)
        : -1;
    const isLatest =
      at >= 0 &&
      (this.entries[at] as Block).gesture === gesture &&
      !this.entries.slice(at + 1).some(edits);
    return isLatest ? at : -1;
  }

  private addBlock(into: Entry[], block: Block, refires?: boolean): void {
    const at = this.indexOf(block.gesture);
    if (at < 0) return void into.push(block);
    const [earlier, ...since] = into.splice(at) as [Block, ...Entry[]];
    const kept = refires ? since : [...earlier.body, ...since];
    if (!refires && block.body.length === 1 && overwrites(block.body[0], kept.at(-1))) kept.pop();
    into.push({ ...earlier, body: [...kept, ...block.body] });
  }
}

const isRecorded = (span: Span): boolean => span.kind === 'command' && !span.command.isUnrecorded;

const edits = (entry: Entry): boolean =>
  'body' in entry ? entry.body.some(edits) : !entry.invocation.name.startsWith('select.');

/** Whether they set the same thing, so that the earlier of a drag's values can go. */
function overwrites(later: Entry, earlier: Entry | undefined): boolean {
  if (!earlier || 'body' in later || 'body' in earlier) return false;
  const [a, b] = [later, earlier].map(({ invocation: { name, args } }) =>
    formatCommand({
      name,
      args: args.map((arg) => (arg.name === 'value' ? { ...arg, text: '' } : arg)),
    }),
  );
  return a === b && later.invocation.args.some(({ name }) => name === 'value');
}

/** A block of one command is that command. */
function linesOf(entries: readonly Entry[]): string[] {
  return entries.flatMap((entry) => {
    if (!('body' in entry)) return formatCommand(entry.invocation);
    const first = entry.body.findIndex((inner) => 'body' in inner || !inner.isAdded);
    if (first === entry.body.length - 1) return linesOf(entry.body);
    const label = entry.label.replace(/\s+/g, ' ');
    return [
      ...linesOf(entry.body.slice(0, first)),
      `# Command Block Begin: ${label}`,
      ...linesOf(entry.body.slice(first)).map((line) => `  ${line}`),
      `# Command Block End: ${label}`,
    ];
  });
}
