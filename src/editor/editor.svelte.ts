// One open scene as the panels see it. The scene itself is not reactive: two counters say when to
// read it again, and they rise at most once a frame.

import { workspacesOf } from '../commands/builtin/schematic.ts';
import type { Selection } from '../commands/define-command.ts';
import { invoke, type Invocation } from '../commands/parse.ts';
import type { RunOptions } from '../commands/frame.ts';
import type { Item } from '../document/types.ts';
import { followsParent } from '../kit/layout.ts';
import type { Port } from '../kit/ports.ts';
import { isA, layoutOf } from '../kit/registry.ts';
import { slotVaries } from '../graph/plan/fields.ts';
import type { Diagnostic } from '../graph/plan/graph.ts';
import { diagnosticsOf } from '../scene/checks/diagnostics.ts';
import type { OpenScene } from '../commands/scene/scene.ts';
import type { Bundle } from '../commands/script/bundle.ts';
import { draft } from './drafts.svelte.ts';
import { isAdding } from './drag.ts';
import { checkImages } from './images/library.ts';
import { Insight } from './insight/insight.svelte.ts';
import { t } from './locale.svelte.ts';
import type { Notices } from './notices.svelte.ts';
import { recall } from './remembered.ts';
import type { Surface } from './schematic/surface.svelte.ts';
import { Simulations } from './simulation/simulations.svelte.ts';
import { overlapsIn } from './timeline/overlaps.ts';
import { Playback } from './timeline/playback.svelte.ts';

/** Which channels a typed value becomes a key on. With `off`, one over keys goes to the edit layer. */
export const AUTO_KEY = ['off', 'animated', 'all'] as const;
export type AutoKey = (typeof AUTO_KEY)[number];

/** What is saved with a scene in the browser, and is no undo step. */
export interface ViewState {
  time?: number;
  autoKey?: AutoKey;
  camera?: { position: number[]; target: number[] };
  schematic?: { x: number; y: number; k: number };
  /** The range that the scene had before an action gave it another. */
  ownRange?: { start: number; end: number };
  /** The places of nodes that were laid out automatically, outside the workspaces. */
  places?: Map<string, readonly [number, number]>;
}

/** What keys can ask of a panel. */
export interface PanelHandle {
  frame?(): void;
  zoom?(factor: number): void;
  go?(dx: number, dy: number): void;
  nudge?(dx: number, dy: number): void;
  selectAll?(): void;
  /** The commands that delete what is picked in it: keys, or a wire. */
  deletion?(): Invocation[];
}

const DIAGNOSIS_INTERVAL = 150;

export class Editor {
  /** Rises when the document has changed. */
  edits = $state(0);
  /** Rises when any value may have changed. */
  ticks = $state(0);
  /** The items of the last import, which the panels bring into view. */
  imported = $state.raw<readonly string[]>([]);
  diagnostics = $state.raw<ReadonlyMap<string, Diagnostic[]>>(new Map());
  /** The bytes of graphics memory that the viewport's images may take. */
  imageBudget = $state(recall('imageBudget', 1e9));
  autoKey = $state<AutoKey>('animated');
  /** The panels that are in sight, by name. */
  readonly panels = new Map<string, PanelHandle>();
  /** The camera that the viewport looks through. */
  through = $state<string>();
  /** The schematic, while it is shown. */
  schematic?: Surface;
  /** The names of the scene's workspaces. */
  workspaces = $state.raw<readonly string[]>([]);
  readonly insight = new Insight(this);
  readonly playback: Playback;
  readonly simulations: Simulations;
  private picked = $state.raw<readonly string[]>([]);
  /** The assembly that was entered, and those around it. */
  private entered = $state.raw<readonly string[]>([]);
  private chosenWorkspace = $state<string>();
  private isEdited = false;
  private areWorkspacesStale = true;
  private frame?: number;
  private diagnosis?: ReturnType<typeof setTimeout>;

  /** The selected items that still exist. The last one is what the inspector shows. */
  readonly selection: ReadonlySet<string> = $derived(
    new Set(this.picked.filter((id) => this.item(id))),
  );

  /** The assembly that the schematic shows. If that is undone or deleted, it is the nearest one around it. */
  readonly level: string | undefined = $derived(this.entered.find((id) => this.item(id)));

  /** The workspace that the schematic shows, in the place of a level. */
  readonly workspace: string | undefined = $derived(
    this.workspaces.find((name) => name === this.chosenWorkspace),
  );

  constructor(
    readonly scene: OpenScene,
    readonly notices: Notices,
    readonly view: ViewState,
    /** What its workers must load. */
    readonly plugins: readonly Bundle[],
    private readonly onViewChange: () => void,
  ) {
    this.playback = new Playback(this);
    this.simulations = new Simulations(this);
    this.autoKey = view.autoKey ?? 'animated';
    scene.setTime(view.time ?? scene.range.start);
    scene.composed.observe((change) => {
      this.isEdited = true;
      this.areWorkspacesStale ||=
        change.kind === 'item' && change.before?.workspaces !== change.after?.workspaces;
    });
    scene.subscribe(() => this.refreshSoon());
    this.refresh();
  }

  get time(): number {
    void this.ticks;
    return this.scene.time;
  }

  get range(): OpenScene['range'] {
    void this.edits;
    return this.scene.range;
  }

  get items(): ReadonlyMap<string, Item> {
    void this.edits;
    return this.scene.composed.items;
  }

  get history(): OpenScene['history']['state'] {
    void this.ticks;
    return this.scene.history.state;
  }

  /** Whether the scene has a simulation. */
  get simulates(): boolean {
    void this.edits;
    return this.scene.evaluation.evaluator.hasHistory;
  }

  get isSetup(): boolean {
    void this.ticks;
    return this.scene.evaluation.isSetup;
  }

  /** What a click in the viewport picks. */
  get selectionType(): Selection['type'] {
    void this.ticks;
    return this.scene.selection.type;
  }

  get selectedItems(): Item[] {
    return [...this.selection].flatMap((id) => this.item(id) ?? []);
  }

  /** The id of the item that was selected last. */
  get lastSelected(): string | undefined {
    return [...this.selection].at(-1);
  }

  /** The selected meshes. The last is the primary one. */
  get foreground(): Item[] {
    return this.selectedItems.filter((item) => isA(item, 'mesh'));
  }

  /** An item and the assemblies around it, from the inside out. */
  wayOut(id: string | undefined): Item[] {
    const item = this.item(id);
    return item ? [item, ...this.wayOut(item.assembly)] : [];
  }

  showWorkspace(name: string | undefined): void {
    this.showNodes(undefined, name);
  }

  enter(assembly: string | undefined): void {
    this.showNodes(assembly, undefined);
  }

  /** What has no node in the new view is deselected, so that no key reaches what cannot be seen. */
  private showNodes(assembly: string | undefined, workspace: string | undefined): void {
    if (assembly === this.level && workspace === this.workspace) return;
    draft.commit();
    this.chosenWorkspace = workspace;
    this.entered = this.wayOut(assembly).map(({ id }) => id);
    const isShown = (item: Item): boolean =>
      workspace === undefined ? item.assembly === assembly : !!item.workspaces?.has(workspace);
    const { items } = this.scene.composed;
    this.select(this.scene.selection.ids.filter((id) => items.has(id) && isShown(items.get(id)!)));
  }

  /** Goes out of the assembly, and selects it. */
  leave(): void {
    const assembly = this.item(this.level);
    if (!assembly) return;
    this.enter(assembly.assembly);
    this.select([assembly.id]);
  }

  item(id: string | undefined): Item | undefined {
    return id === undefined ? undefined : this.items.get(id);
  }

  /** Whether an item stands somewhere in space, and so can have a parent and children. */
  hasPlace(id: string): boolean {
    const item = this.item(id);
    return item !== undefined && followsParent(layoutOf(item));
  }

  /** The evaluated value, or nothing if the channel has just been deleted. */
  read(id: string, { path }: Port): unknown {
    void this.ticks;
    const { evaluator } = this.scene.evaluation;
    const placed = evaluator.plan.items.get(id);
    const port = placed?.layout.ports.get(path);
    return placed && port ? evaluator.read(placed, port) : undefined;
  }

  /** Whether a channel has a value for each particle, and so no one value to show. */
  varies(id: string, { path }: Port): boolean {
    void this.edits;
    const { plan } = this.scene.evaluation.evaluator;
    const placed = plan.samples.size ? plan.items.get(id) : undefined;
    const leaves = placed?.layout.ports.get(path)?.leaves ?? [];
    return !!placed && leaves.some(({ index }) => slotVaries(plan, plan.root[placed.base + index]));
  }

  select(ids: Iterable<string>): void {
    draft.commit();
    this.picked = this.scene.selection.ids = [...ids];
    queueMicrotask(this.scene.announce);
  }

  /** A click on an item: alone it selects only that, and with Shift or Ctrl it adds or removes it. */
  pick(id: string | undefined, event: MouseEvent | KeyboardEvent): void {
    const others = isAdding(event) ? [...this.selection] : [];
    if (id === undefined) this.select(others);
    else this.select(others.includes(id) ? others.filter((o) => o !== id) : [...others, id]);
  }

  /** Runs commands as one undo step. A failure is shown, and changes nothing. */
  async perform(
    step: string,
    commands: Invocation[],
    options?: Partial<RunOptions>,
  ): Promise<boolean> {
    const succeeded = await this.notices.attempt(() =>
      this.scene.perform(commands, { step, ...options }),
    );
    this.refresh();
    return succeeded;
  }

  /** Takes back all that a drag has done, and leaves no undo step. */
  async retract(gesture: object): Promise<void> {
    await this.perform(t('Cancel'), [], { gesture, refires: true });
  }

  /** The commands that write down where the nodes were laid out, for an edit that copies or groups them. */
  placements(): Invocation[] {
    return this.schematic?.placements() ?? [];
  }

  /** The command that moves nodes, or else the selected ones, clear of the others, and keeps them in view if it can. */
  roomFor(items?: string[]): Invocation {
    const view = this.schematic?.view;
    const within = view && [view.x, view.y, view.width, view.height].map(Math.round);
    return invoke('schematic.makeRoom', { items, workspace: this.workspace, within });
  }

  /** Gives what takes the panel off the list again. */
  enlist(name: string, panel: PanelHandle): () => void {
    this.panels.set(name, panel);
    return () => this.panels.get(name) === panel && this.panels.delete(name);
  }

  /** The commands that delete what is picked in a panel. */
  deletion(panel = ''): Invocation[] {
    return this.panels.get(panel)?.deletion?.() ?? [];
  }

  /** Selects an item, with the schematic at its level. */
  goTo(id: string): void {
    const item = this.item(id);
    if (!item) return;
    if (!item.workspaces?.has(this.workspace ?? '')) this.enter(item.assembly);
    this.select([id]);
  }

  undo(): void {
    void this.perform(t('Undo'), [invoke('app.undo')]);
  }

  redo(): void {
    void this.perform(t('Redo'), [invoke('app.redo')]);
  }

  remember(change: ViewState): void {
    Object.assign(this.view, change);
    this.onViewChange();
  }

  close(): void {
    clearTimeout(this.diagnosis);
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.playback.pause();
    this.simulations.close();
    this.insight.close();
  }

  refreshSoon(): void {
    this.frame ??= requestAnimationFrame(() => this.refresh());
  }

  refresh(): void {
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.frame = undefined;
    void this.scene.composed;
    this.picked = this.scene.selection.ids;
    if (this.areWorkspacesStale) this.listWorkspaces();
    if (this.isEdited) this.edits++;
    this.isEdited = false;
    this.ticks++;
    this.insight.refresh();
    // Later, so that the panels have first asked for what they show.
    this.diagnosis ??= setTimeout(() => this.diagnose(), DIAGNOSIS_INTERVAL);
  }

  /** One that has just been made or renamed is shown. */
  private listWorkspaces(): void {
    const names = workspacesOf(this.scene.store);
    const fresh = names.filter((name) => !this.workspaces.includes(name));
    if (fresh.length === 1 && this.ticks) this.showWorkspace(fresh[0]);
    [this.workspaces, this.areWorkspacesStale] = [names, false];
  }

  private diagnose(): void {
    this.diagnosis = undefined;
    const { evaluation } = this.scene;
    checkImages(evaluation.evaluator);
    const found = [...diagnosticsOf(evaluation.evaluator, false), ...overlapsIn(evaluation)];
    if (!found.length && !this.diagnostics.size) return;
    const byItem = new Map<string, Diagnostic[]>();
    for (const entry of found) byItem.set(entry.item, [...(byItem.get(entry.item) ?? []), entry]);
    this.diagnostics = byItem;
  }
}
