// An open scene, made reactive. Every way to reach it subscribes, and readers hear of changes at most
// once a frame. What is read through `scene` follows any change; the other getters say what they follow.

import type { Selection } from '../commands/define-command.ts';
import type { OpenScene } from '../commands/scene/scene.ts';
import type { Store } from '../document/store.ts';
import type { Item } from '../document/types.ts';
import type { Evaluation } from '../graph/evaluate/evaluation.ts';
import { slotVaries } from '../graph/plan/fields.ts';
import { followsParent } from '../kit/layout.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { drawnItemsOf } from '../scene/drawables/drawn-item.ts';
import type { Port } from '../kit/ports.ts';
import { layoutOf } from '../kit/registry.ts';
import { Deferred } from './deferred.ts';
import { draft } from './drafts.svelte.ts';
import { isAdding } from './drag.ts';
import { Observed } from './reactivity.svelte.ts';

export class ReactiveScene {
  /** It rises with each edit, for caches to compare. */
  revision = $state(0);
  /** The ids of the actions that play. */
  activeActions = $state.raw<readonly string[]>([]);
  private readonly changed: Observed<OpenScene>;
  private readonly edited: Observed<OpenScene>;
  private selectedIds = $state.raw<readonly string[]>([]);
  private isEdited = false;
  private readonly refreshing = new Deferred(() => this.refresh());

  /** The selected items that still exist. The last one is what the inspector shows. */
  readonly selection: ReadonlySet<string> = $derived(
    new Set(this.selectedIds.filter((id) => this.item(id))),
  );

  constructor(scene: OpenScene) {
    this.changed = new Observed(scene);
    this.edited = new Observed(scene);
    scene.composed.observe(() => (this.isEdited = true));
    scene.subscribe(() => this.refreshSoon());
  }

  /** Its readers run on each frame of playback. What depends on the document alone has getters below. */
  get scene(): OpenScene {
    return this.changed.current;
  }

  get time(): number {
    return this.scene.time;
  }

  get history(): OpenScene['history']['state'] {
    return this.scene.history.state;
  }

  get isSetup(): boolean {
    return this.scene.evaluation.isSetup;
  }

  /** What a click in the viewport picks. */
  get selectionType(): Selection['type'] {
    return this.scene.selection.type;
  }

  /** The evaluated value, or nothing if the channel has just been deleted. */
  read(id: string, { path }: Port): unknown {
    const { evaluator } = this.scene.evaluation;
    const placed = evaluator.plan.items.get(id);
    const port = placed?.layout.ports.get(path);
    return placed && port ? evaluator.read(placed, port) : undefined;
  }

  /**
   * The same, for a value that is only put into words. Deformers change no count, and a surface has no words,
   * so no mesh is deformed for either.
   */
  readForLabel(id: string, port: Port): unknown {
    if (port.role === 'output' && port.type === 'surface') return undefined;
    const { evaluator } = this.scene.evaluation;
    const item = port.type === 'geometry' ? drawnItemsOf(evaluator).get(id) : undefined;
    const draws = item?.draws;
    if (draws?.kind === 'geometry' && draws.undeformed && draws.geometry === port.path) {
      const source = item?.read<Geometry | null>(draws.undeformed.source);
      if (!source?.instances) return source;
    }
    return this.read(id, port);
  }

  /** For its plan and its layers. It follows edits and not the time, as do all getters from here on. */
  get evaluation(): Evaluation {
    return this.edited.current.evaluation;
  }

  get authored(): Store {
    return this.edited.current.store;
  }

  get composed(): Store {
    return this.edited.current.composed;
  }

  get range(): OpenScene['range'] {
    return this.edited.current.range;
  }

  get items(): ReadonlyMap<string, Item> {
    return this.composed.items;
  }

  /** Whether the scene has a simulation. */
  get simulates(): boolean {
    return this.evaluation.evaluator.hasHistory;
  }

  item(id: string | undefined): Item | undefined {
    return id === undefined ? undefined : this.items.get(id);
  }

  /** An item and the assemblies around it, from the inside out. */
  assemblyPath(id: string | undefined): Item[] {
    const item = this.item(id);
    return item ? [item, ...this.assemblyPath(item.assembly)] : [];
  }

  /** Whether an item stands somewhere in space, and so can have a parent and children. */
  hasPlace(id: string): boolean {
    const item = this.item(id);
    return item !== undefined && followsParent(layoutOf(item));
  }

  /** Whether a channel is a field: it has a value for each particle, point or pixel, and none to show. */
  varies(id: string, { path }: Port): boolean {
    const { plan } = this.evaluation.evaluator;
    const placed = plan.samples.size ? plan.items.get(id) : undefined;
    const leaves = placed?.layout.ports.get(path)?.leaves ?? [];
    return !!placed && leaves.some(({ index }) => slotVaries(plan, plan.root[placed.base + index]));
  }

  get selectedItems(): Item[] {
    return [...this.selection].flatMap((id) => this.item(id) ?? []);
  }

  get lastSelected(): string | undefined {
    return [...this.selection].at(-1);
  }

  select(ids: Iterable<string>): void {
    draft.commit();
    this.selectedIds = this.scene.selection.ids = [...ids];
    queueMicrotask(this.scene.announce);
  }

  /** A click on an item: alone it selects only that, and with Shift or Ctrl it adds or removes it. */
  pick(id: string | undefined, event: MouseEvent | KeyboardEvent): void {
    const others = isAdding(event) ? [...this.selection] : [];
    if (id === undefined) this.select(others);
    else this.select(others.includes(id) ? others.filter((o) => o !== id) : [...others, id]);
  }

  refreshSoon(): void {
    this.refreshing.schedule();
  }

  /** Tells the readers of all that has changed. */
  refresh(): void {
    this.refreshing.cancel();
    // This comes first, since it composes the pending edits and so sets `isEdited`.
    this.activeActions = this.scene.evaluation.activeActions;
    this.selectedIds = this.scene.selection.ids;
    if (this.isEdited) {
      this.isEdited = false;
      this.revision++;
      this.edited.notify();
    }
    this.changed.notify();
  }

  close(): void {
    this.refreshing.dispose();
  }
}
