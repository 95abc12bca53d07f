// What commands depend on besides the document, and the commands that bring it about in a replay.
// Of the selection, only what a command has looked at is brought about, so that a macro does not need
// the items that happened to be selected while it was recorded.

import { spansOf } from '../../geometry/edits.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { ELEMENTS, type Element } from '../../geometry/marks.ts';
import type { CommandContext } from '../context.ts';
import type { Selection } from '../selection.ts';
import { read } from '../edit/editing.ts';
import { selectedOf } from '../edit/mesh-layers.ts';
import { formatCommand, invoke, type Invocation } from '../syntax/parse.ts';
import type { Call } from '../run/resolve.ts';
import type { ReplayState } from './recorded-lines.ts';
import { isEditableMesh } from '../../kit/item-traits.ts';
import { realized } from '../../geometry/realize.ts';

/** The time, mode and selection as one command finds them, and what the command makes of them. */
export class CatchUp {
  /** For the command to use. It notes which fields are read and written. */
  readonly selection: Selection;
  private readonly read = new Set<PropertyKey>();
  private readonly written = new Set<PropertyKey>();
  private readonly found: Required<Omit<ReplayState, 'elements'>>;
  /** The type of element that the command is about. */
  private readonly element?: Element;
  /** For each mesh that is selected or named, the command that selects its elements. */
  private readonly elements: Map<string, Invocation>;

  /** `named` has the ids of the items in the command's arguments. */
  constructor(
    private readonly known: ReplayState,
    private readonly context: CommandContext,
    private readonly call: Call,
    private readonly named: readonly string[],
  ) {
    const { selection, evaluation } = context;
    const { time, isSetup } = evaluation;
    this.found = { time, isSetup, type: selection.type, ids: this.selectedIds() };
    const types = [call.given.get('type')?.text.toLowerCase(), selection.type];
    this.element = types.find((type): type is Element => ELEMENTS.some((own) => own === type));
    this.elements = this.selectingElements([...this.found.ids, ...named]);
    this.selection = new Proxy(selection, {
      get: (target, field) => {
        if (!this.written.has(field)) this.read.add(field);
        return Reflect.get(target, field);
      },
      set: (target, field, value) => {
        this.written.add(field);
        return Reflect.set(target, field, value);
      },
    });
  }

  /** The selected items that the command has depended on. */
  get needed(): readonly string[] {
    return this.read.has('ids') ? this.found.ids : [];
  }

  /** Once the command has run: the commands that must come before it, and what is known after it. */
  finish(): { commands: Invocation[]; reached: ReplayState } {
    const { known, found, read, written } = this;
    const commands: Invocation[] = [];
    if (known.isSetup !== found.isSetup)
      commands.push(invoke('action.setup', { state: found.isSetup }));
    if (known.time !== found.time) commands.push(invoke('select.time', { time: found.time }));

    let { ids, type, elements } = known;
    const meshes = [...this.needed, ...this.named];
    const selecting = read.has('elements') ? this.withDrop(this.elements, meshes) : [];
    if (selecting.length && elements !== textOf(selecting)) {
      commands.push(...selecting);
      elements = textOf(selecting);
      // Selecting elements selects their mesh and their type too.
      if (selecting.length > 1) {
        ids = undefined;
        type = this.element;
      }
    }
    if (read.has('type') && type !== found.type) {
      commands.push(invoke('select.type', { type: found.type }));
      type = found.type;
    }
    if (read.has('ids') && JSON.stringify(ids) !== JSON.stringify(found.ids)) {
      commands.push(...selectingItems(found.ids));
      ids = found.ids;
    }

    if (written.has('ids')) ids = this.selectedIds();
    if (written.has('type')) type = this.context.selection.type;
    if (written.has('elements'))
      elements = textOf(this.withDrop(this.selectingElements(meshes), meshes));
    const { time, isSetup } = this.context.evaluation;
    // What has led up to an Undo is left out of the macro, with the lines that caught up for it.
    if (this.call.command.class === 'history') return { commands, reached: {} };
    return { commands, reached: { time, isSetup, ids, type, elements } };
  }

  /** A deleted item stays selected, in case an undo brings it back, and no command can select it. */
  private selectedIds(): string[] {
    const { selection, store } = this.context;
    return selection.ids.filter((id) => store.items.has(id));
  }

  private selectingElements(ids: readonly string[]): Map<string, Invocation> {
    const { context, element: type } = this;
    const commands = new Map<string, Invocation>();
    for (const id of ids) {
      if (!type || !context.selection.elements.get(id)?.[type]) continue;
      const item = context.composed().items.get(id);
      const geometry =
        item && isEditableMesh(item) && read<Geometry | null>(context, id, 'geometry');
      const marks = geometry && selectedOf(context.selection, id, realized(geometry), type);
      if (!marks) continue;
      const values = { elements: spansOf(marks), mode: 'add', type, item: id };
      commands.set(id, invoke('select.element', values));
    }
    return commands;
  }

  private withDrop(commands: Map<string, Invocation>, meshes: readonly string[]): Invocation[] {
    if (!this.element) return [];
    const own = [...new Set(meshes)].flatMap((id) => commands.get(id) ?? []);
    return [invoke('select.drop', { type: this.element }), ...own];
  }
}

const textOf = (commands: readonly Invocation[]): string => commands.map(formatCommand).join('\n');

function selectingItems(ids: readonly string[]): Invocation[] {
  if (!ids.length) return [invoke('select.drop', { type: 'item' })];
  return ids.map((item, at) => invoke('select.item', { item, mode: at ? 'add' : 'set' }));
}
