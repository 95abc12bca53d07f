// Watches the commands that run in a scene, and adds them to a recording. The playhead and the selection
// also change without a command, so it inserts catch-up commands that set them. It also notes the ids
// of the items that each command makes, by which a replay finds its own.

import type { CommandContext } from '../context.ts';
import type { Selection } from '../selection.ts';
import type { ArgumentSpec, Command } from '../define-command.ts';
import { withReferences } from '../run/item-references.ts';
import { watchAdditions } from '../syntax/made-items.ts';
import { formatCommand } from '../syntax/parse.ts';
import { OpenedFiles } from './opened-files.ts';
import type { Block, DocumentState, Entry, Line, ReplayState } from './recorded-lines.ts';
import { invocationOf, type Call } from '../run/resolve.ts';
import type { Recording } from './recording.ts';
import { CatchUp } from './catch-up.ts';
import type { Source } from '../../scene/files/source.ts';
import type { Span, Watcher } from '../run/transactions.ts';
import { parseBoolean } from '../syntax/value-text.ts';

interface OpenSpan {
  readonly before: ReplayState;
  readonly from: DocumentState;
  /** Whether what runs within it is written down. */
  readonly recordsWithin: boolean;
  readonly running?: Running;
}

/** A command that is written down if it succeeds. */
interface Running {
  readonly call: Call;
  /** The ids of the items in its arguments. */
  readonly named: readonly string[];
  readonly catchUp: CatchUp;
  readonly files: OpenedFiles;
  readonly history: unknown;
  /** Ends the watch for the items that it makes, and gives their ids. */
  readonly added: () => string[];
}

export class Recorder implements Watcher {
  private readonly open: OpenSpan[] = [];

  constructor(
    readonly recording: Recording,
    private readonly context: CommandContext,
  ) {}

  /** What the running command is to take for the selection. */
  get selection(): Selection | undefined {
    return this.running?.catchUp.selection;
  }

  private get running(): Running | undefined {
    return this.open.find(({ running }) => running)?.running;
  }

  private get state(): DocumentState {
    return this.context.history.state.past?.step ?? 'start';
  }

  enter(span: Span): void {
    const isRecorded = this.open.at(-1)?.recordsWithin ?? true;
    const isLeaf = span.kind === 'command' && !span.command.isFrontEnd;
    const refired =
      span.kind === 'block' && span.refires && this.recording.entries[this.indexOf(span.gesture)];
    const before = this.recording.expected;
    if (refired) this.recording.expected = (refired as Block).before ?? {};
    const running =
      isRecorded && isLeaf && !span.command.isUnrecorded ? this.begin(span) : undefined;
    this.recording.pending.push([]);
    this.open.push({ before, from: this.state, recordsWithin: isRecorded && !isLeaf, running });
  }

  leave(span: Span, failure?: object): void {
    const { pending, entries } = this.recording;
    const body = pending.pop() as Entry[];
    const { before, from, running } = this.open.pop() as OpenSpan;
    const made = running?.added() ?? [];
    if (this.open.at(-1)?.recordsWithin === false) return;
    if (failure || !this.recording.isOn) {
      this.recording.expected = before;
      return;
    }
    const into = pending.at(-1) ?? entries;

    if (span.kind === 'run') for (const entry of body) into.push(entry);
    else if (span.kind === 'block' || span.command.isFrontEnd) {
      const label = span.kind === 'block' ? span.label : span.command.label;
      const { gesture, refires } =
        span.kind === 'block' ? span : { gesture: undefined, refires: false };
      if (body.length || refires)
        this.addBlock(into, { label, body, from, gesture, before }, refires);
    } else if (running && !this.isLeftOut(running)) {
      for (const line of this.linesFor(running, from, made)) into.push(line);
    }
  }

  /** Gives a source that notes the files that the running command reads. */
  opened(name: string, source: Source): Source {
    return this.running?.files.note(name, source) ?? source;
  }

  /** A name that is typed for an item of the macro's own becomes its id, since a replay may find two of that name. */
  private begin(typed: Call): Running {
    const { context } = this;
    const named: string[] = [];
    const call = withReferences(typed, (reference, spec) => {
      const id = idOf(reference, spec, context);
      named.push(id);
      return this.recording.made.has(id) || this.recording.made.has(reference) ? id : reference;
    });
    return {
      call,
      named,
      catchUp: new CatchUp(this.recording.expected, context, call, named),
      files: new OpenedFiles(),
      history: context.history.state,
      added: watchAdditions(context.store),
    };
  }

  /**
   * An undo of nothing is left out. So is a change to a selection of older items that it does not
   * name: whatever uses the result catches up with it, and may not need those.
   */
  private isLeftOut({ call: { command }, catchUp, named, history }: Running): boolean {
    if (command.class === 'history') return history === this.context.history.state;
    const isStray = (id: string): boolean =>
      !this.recording.made.has(id) &&
      !named.includes(id) &&
      !this.recording.expected.ids?.includes(id);
    return command.name.startsWith('select.') && catchUp.needed.some(isStray);
  }

  private linesFor(
    { call, named, catchUp, files }: Running,
    from: DocumentState,
    made: string[],
  ): Line[] {
    const { commands, reached } = catchUp.finish();
    this.recording.expected = reached;
    for (const id of made) this.recording.made.add(id);
    const { name, args } = invocationOf(call);
    const { path, paths } = files.addTo(this.recording.opened);
    const withPaths = args.map((arg) => {
      const isFile = call.command.args[arg.name ?? ''].type === 'file' || arg.name === 'value';
      return isFile && arg.text === files.name ? { ...arg, text: path } : arg;
    });
    const isMove = call.command.class === 'history' && !this.context.history.isNested;
    const to = isMove ? this.state : undefined;
    const isLasting = outlastsUndo(call.command);
    const isIncidental =
      name === 'schematic.move' && parseBoolean(call.given.get('incidental')?.text ?? '0');
    const used = [...named, ...catchUp.needed];
    return [
      ...commands.map((invocation) => ({ invocation, from, isCatchUp: true })),
      {
        invocation: { name, args: withPaths },
        from,
        to,
        isLasting,
        isIncidental,
        used,
        made,
        paths,
      },
    ];
  }

  /** Where the latest block of a gesture is, or −1. */
  private indexOf(gesture: object | undefined): number {
    const at =
      gesture && !this.open.length
        ? this.recording.entries.findLastIndex((entry) => 'body' in entry && entry.gesture)
        : -1;
    const isLatest =
      at >= 0 &&
      (this.recording.entries[at] as Block).gesture === gesture &&
      !this.recording.entries.slice(at + 1).some(edits);
    return isLatest ? at : -1;
  }

  private addBlock(into: Entry[], block: Block, refires?: boolean): void {
    const at = this.indexOf(block.gesture);
    if (at < 0) {
      if (block.body.length) into.push(block);
      return;
    }
    const [earlier, ...since] = into.splice(at) as [Block, ...Entry[]];
    const kept = refires ? since : [...earlier.body, ...since];
    // A drag that is cancelled ends with a run of no commands.
    if (!block.body.length) {
      into.push(...kept);
      return;
    }
    if (!refires && block.body.length === 1 && overwrites(block.body[0], kept.at(-1))) kept.pop();
    into.push({ ...earlier, body: [...kept, ...block.body] });
  }
}

/** An argument such as `action` has its own way to find an item. If there is none, the command says so. */
function idOf(reference: string, spec: ArgumentSpec, context: CommandContext): string {
  try {
    const parsed = spec.type ? undefined : (spec.parse(reference, context) as { id?: string });
    return parsed?.id ?? context.composed().find(reference).id;
  } catch {
    return reference;
  }
}

/** Whether Undo leaves a command's effect in place. The time, Setup mode and the selection do not count, since catch-up commands restore those. */
function outlastsUndo({ name, class: kind }: Command): boolean {
  return kind === 'sideEffect' || (kind === 'ui' && !/^(select\.|action\.setup$)/.test(name));
}

const edits = (entry: Entry): boolean =>
  'body' in entry ? entry.body.some(edits) : !entry.invocation.name.startsWith('select.');

/** Whether they set the same thing, so that the earlier of a drag's values can go. */
function overwrites(later: Entry, earlier: Entry | undefined): boolean {
  if (!earlier || 'body' in later || 'body' in earlier || earlier.made?.length) return false;
  const [a, b] = [later, earlier].map(({ invocation: { name, args } }) =>
    formatCommand({
      name,
      args: args.map((arg) => (arg.name === 'value' ? { ...arg, text: '' } : arg)),
    }),
  );
  return a === b && later.invocation.args.some(({ name }) => name === 'value');
}
