// One open scene with all that its panels share, and the way in which they edit it.

import { invoke, type Invocation } from '../commands/syntax/parse.ts';
import type { RunOptions } from '../commands/run/options.ts';
import type { OpenScene } from '../commands/scene/scene.ts';
import type { Bundle } from '../commands/script/bundle.ts';
import type { Diagnostic } from '../graph/plan/graph.ts';
import { Deferred } from './deferred.ts';
import { diagnosticsByItem } from './insight/diagnostics.ts';
import { Insight } from './insight/insight.svelte.ts';
import { t } from './locale.svelte.ts';
import type { Notices } from './notices.svelte.ts';
import { PanelHandles, type SchematicHandle } from './panels.ts';
import { ReactiveScene } from './reactive-scene.svelte.ts';
import { SchematicLocation } from './schematic/location.svelte.ts';
import { loadSetting } from './settings.svelte.ts';
import { Simulations } from './simulation/simulations.svelte.ts';
import { Playback } from './timeline/playback.svelte.ts';
import type { AutoKey, ViewState } from './view-state.ts';

const DIAGNOSIS_INTERVAL = 150;

export class Editor extends ReactiveScene {
  /** The items of the last import, which the panels bring into view. */
  imported = $state.raw<readonly string[]>([]);
  diagnostics = $state.raw<ReadonlyMap<string, Diagnostic[]>>(new Map());
  /** The bytes of graphics memory that the viewport's images may take. */
  imageBudget = $state(loadSetting('imageBudget', 1e9));
  autoKey = $state<AutoKey>('animated');
  /** The camera that the viewport looks through. */
  through = $state<string>();
  readonly panels = new PanelHandles();
  readonly location = new SchematicLocation(this);
  readonly insight: Insight = new Insight(this, () => this.simulations.status?.costs);
  readonly playback = new Playback(this, (time) => this.saveView({ time }));
  readonly simulations: Simulations;
  private readonly diagnosis = new Deferred(() => {
    const found = diagnosticsByItem(this.evaluation);
    if (found.size || this.diagnostics.size) this.diagnostics = found;
  }, DIAGNOSIS_INTERVAL);

  constructor(
    scene: OpenScene,
    readonly notices: Notices,
    readonly view: ViewState,
    /** What its workers must load. */
    readonly plugins: readonly Bundle[],
    private readonly onViewChange: () => void,
  ) {
    super(scene);
    this.simulations = new Simulations({
      scene,
      notices,
      plugins,
      playback: this.playback,
      insight: this.insight,
      refreshSoon: () => this.refreshSoon(),
    });
    this.autoKey = view.autoKey ?? 'animated';
    scene.setTime(view.time ?? scene.range.start);
    this.refresh();
  }

  /** While it is in sight. */
  get schematic(): SchematicHandle | undefined {
    return this.panels.get('schematic');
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

  /** The same for a single command. */
  run(step: string, ...command: Parameters<typeof invoke>): Promise<boolean> {
    return this.perform(step, [invoke(...command)]);
  }

  /** Takes back all that a drag has done, and leaves no undo step. */
  async cancelGesture(gesture: object): Promise<void> {
    await this.perform(t('Cancel'), [], { gesture, refires: true });
  }

  /** The commands that write down where the nodes were laid out, for an edit that copies or groups them. */
  placements(): Invocation[] {
    return this.schematic?.placements() ?? [];
  }

  /** The command that moves nodes, or else the selected ones, clear of the others, and keeps them in view if it can. */
  roomFor(items?: string[]): Invocation {
    const box = this.schematic?.visibleBox();
    const within = box && [box.x, box.y, box.width, box.height].map(Math.round);
    return invoke('schematic.makeRoom', { items, workspace: this.location.workspace, within });
  }

  saveView(change: ViewState): void {
    Object.assign(this.view, change);
    this.onViewChange();
  }

  override refresh(): void {
    super.refresh();
    this.location.refresh();
    this.insight.refresh();
    // Later, so that the panels have first asked for what they show.
    this.diagnosis.schedule();
  }

  override close(): void {
    this.diagnosis.dispose();
    super.close();
    this.playback.pause();
    this.simulations.close();
    this.insight.close();
  }
}
