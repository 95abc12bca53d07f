// Which nodes the schematic shows: the top level, the inside of an assembly, or a workspace.

import { workspacesOf } from '../../commands/layout/places.ts';
import type { Item } from '../../document/types.ts';
import { draft } from '../drafts.svelte.ts';
import type { ReactiveScene } from '../reactive-scene.svelte.ts';

export class SchematicLocation {
  /** The names of the scene's workspaces. */
  workspaces = $state.raw<readonly string[]>([]);
  /** The assembly that was entered, and those around it. */
  private entered = $state.raw<readonly string[]>([]);
  private chosenWorkspace = $state<string>();
  private areWorkspacesStale = false;

  /** The assembly that is shown. If that is undone or deleted, it is the nearest one around it. */
  readonly level: string | undefined = $derived(this.entered.find((id) => this.source.item(id)));

  /** The workspace that is shown, in the place of a level. */
  readonly workspace: string | undefined = $derived(
    this.workspaces.find((name) => name === this.chosenWorkspace),
  );

  constructor(private readonly source: ReactiveScene) {
    this.workspaces = workspacesOf(source.authored);
    source.composed.observe((change) => {
      this.areWorkspacesStale ||=
        change.kind === 'item' && change.before?.workspaces !== change.after?.workspaces;
    });
  }

  showWorkspace(name: string | undefined): void {
    this.show(undefined, name);
  }

  enter(assembly: string | undefined): void {
    this.show(assembly, undefined);
  }

  /** Goes out of the assembly, and selects it. */
  leave(): void {
    const assembly = this.source.item(this.level);
    if (!assembly) return;
    this.enter(assembly.assembly);
    this.source.select([assembly.id]);
  }

  /** Selects an item, and goes to its level. */
  goTo(id: string): void {
    const item = this.source.item(id);
    if (!item) return;
    if (!item.workspaces?.has(this.workspace ?? '')) this.enter(item.assembly);
    this.source.select([id]);
  }

  /** A workspace that has just been made or renamed is shown. */
  refresh(): void {
    if (!this.areWorkspacesStale) return;
    this.areWorkspacesStale = false;
    const names = workspacesOf(this.source.authored);
    const fresh = names.filter((name) => !this.workspaces.includes(name));
    if (fresh.length === 1) this.showWorkspace(fresh[0]);
    this.workspaces = names;
  }

  /** What has no node in the new view is deselected, so that no key reaches what cannot be seen. */
  private show(assembly: string | undefined, workspace: string | undefined): void {
    if (assembly === this.level && workspace === this.workspace) return;
    const { source } = this;
    draft.commit();
    this.chosenWorkspace = workspace;
    this.entered = source.assemblyPath(assembly).map(({ id }) => id);
    const isShown = (item?: Item): boolean | undefined =>
      item &&
      (workspace === undefined ? item.assembly === assembly : item.workspaces?.has(workspace));
    source.select(source.scene.selection.ids.filter((id) => isShown(source.item(id))));
  }
}
