// Which panels are open and where, on Dockview. The browser remembers it, and the layouts that the user names.

import { tick } from 'svelte';
import type { DockviewApi, IDockviewPanel, SerializedDockview } from 'dockview';
import { InputError, quote } from '../../core/errors.ts';
import { followsPointer, focusByKeyboard } from '../focus.ts';
import { t } from '../locale.svelte.ts';
import { loadSetting, saveSetting, Setting } from '../settings.svelte.ts';
import {
  MAIN_PANELS,
  LAYOUTS,
  PANEL_NAMES,
  PANELS,
  serialize,
  SIDE_PANELS,
  type PanelName,
} from './layouts.ts';

const FOCUSABLE = 'textarea, [tabindex="0"], input, select, button:enabled';

/** The panels in which things are picked, and so can be deleted. */
const PICKERS: readonly PanelName[] = ['schematic', 'viewport', 'items', 'curves', 'dopeSheet'];

const FAMILIES: PanelName[][] = [[...MAIN_PANELS, 'render'], SIDE_PANELS];
const EDGES: Partial<Record<PanelName, string>> = { items: 'left', viewport: 'above' };
const WIDTHS: Partial<Record<PanelName, number>> = { items: 220, inspector: 320 };

function panelAround(target: EventTarget | null): PanelName | undefined {
  const panel = target instanceof Element ? target.closest<HTMLElement>('[data-panel]') : null;
  return panel?.dataset.panel as PanelName | undefined;
}

export class Dock {
  /** The panels that are in front of their tabs. */
  visible = $state.raw<readonly PanelName[]>([]);
  readonly saved = new Setting<[name: string, layout: SerializedDockview][]>('layouts', []);
  private api!: DockviewApi;
  /** The panels that have been pressed or focused, the latest first. */
  private touched: readonly PanelName[] = [];

  start(api: DockviewApi): void {
    this.api = api;
    for (const type of ['pointerdown', 'focusin'])
      addEventListener(type, ({ target }) => this.touch(panelAround(target)), { capture: true });
    api.onDidLayoutChange(() => {
      this.noteVisible();
      if (!api.hasMaximizedGroup()) saveSetting('layout', api.toJSON());
    });
    if (!this.load(loadSetting('layout', {}) as SerializedDockview)) this.arrange('standard');
  }

  /** The panel that keys are meant for: the one under the pointer, or else the one that was touched last. */
  get target(): PanelName | undefined {
    return this.candidates().at(0);
  }

  /** The same among the panels in which things are picked. */
  get picker(): PanelName | undefined {
    return this.candidates().find((name) => PICKERS.includes(name));
  }

  elementOf(name: PanelName): HTMLElement | null {
    return document.querySelector(`[data-panel="${name}"]`);
  }

  show(name: PanelName): void {
    const { api } = this;
    if (api.hasMaximizedGroup() && !this.visible.includes(name)) api.exitMaximizedGroup();
    (api.getPanel(name) ?? this.add(name)).api.setActive();
    this.retitle();
    this.noteVisible();
  }

  /** Settles once the panel is in sight and mounted. */
  async reveal(name: PanelName): Promise<void> {
    if (!this.visible.includes(name)) this.show(name);
    await tick();
  }

  close(name: PanelName): void {
    this.api.getPanel(name)?.api.close();
    this.noteVisible();
  }

  toggle(name: PanelName): void {
    if (this.visible.includes(name)) this.close(name);
    else this.show(name);
  }

  /** Gives a panel the whole window, or gives that back. */
  maximize(name = this.target): void {
    if (this.api.hasMaximizedGroup()) this.api.exitMaximizedGroup();
    else (this.api.getPanel(name ?? '') ?? this.api.activePanel)?.api.maximize();
    this.noteVisible();
  }

  /** Puts a panel beside another, or among its tabs. */
  move(
    name: PanelName,
    position: 'left' | 'right' | 'top' | 'bottom' | 'center',
    other: PanelName,
  ): void {
    for (const own of [other, name]) if (!this.api.getPanel(own)) this.show(own);
    this.api.getPanel(name)?.api.moveTo({ group: this.api.getPanel(other)?.group, position });
    this.show(name);
  }

  focus(name: PanelName): void {
    const element = this.elementOf(name);
    this.touch(name);
    focusByKeyboard(
      element?.querySelector<HTMLElement>('[data-main]') ??
        element?.querySelector<HTMLElement>(FOCUSABLE),
    );
  }

  focusNext(step: number): void {
    const { visible } = this;
    const at = visible.findIndex((name) => this.elementOf(name)?.contains(document.activeElement));
    const next = visible.at((at < 0 && step < 0 ? -1 : at + step) % visible.length);
    if (next) this.focus(next);
  }

  /** Takes a layout of the user's, or else one of the editor's. */
  arrange(name: string): void {
    const { api } = this;
    const parts = Object.hasOwn(LAYOUTS, name) && LAYOUTS[name].parts;
    const layout =
      new Map(this.saved.current).get(name) ?? (parts && serialize(parts, api.width, api.height));
    if (!layout) throw new InputError(`there is no layout ${quote(name)}`);
    if (!this.load(layout)) this.load(serialize(LAYOUTS.standard.parts, api.width, api.height));
  }

  save(name: string): void {
    if (!name.trim()) throw new InputError('a layout needs a name');
    this.saved.current = [...new Map(this.saved.current).set(name, this.api.toJSON())];
  }

  forget(name: string): void {
    this.saved.current = this.saved.current.filter(([own]) => own !== name);
  }

  retitle(): void {
    for (const name of PANEL_NAMES) {
      const title = t(PANELS[name]);
      this.api.getPanel(name)?.setTitle(title);
    }
  }

  /** A panel joins the tabs of another of its family. Failing that, it gets a place of its own. */
  private add(name: PanelName): IDockviewPanel {
    const { api } = this;
    const firstOpen = (names: PanelName[] = []): PanelName | undefined =>
      names.find((other) => api.getPanel(other));
    const relative = firstOpen(FAMILIES.find((family) => family.includes(name)));
    const beside = SIDE_PANELS.includes(name) && firstOpen(MAIN_PANELS);
    const edge = EDGES[name] ?? (MAIN_PANELS.includes(name) ? 'below' : 'right');
    const ownPlace = beside ? { referencePanel: beside, direction: 'right' } : { direction: edge };
    return api.addPanel({
      id: name,
      component: name,
      position: relative ? { referencePanel: relative } : ownPlace,
      initialWidth: WIDTHS[name] ?? (relative ? undefined : Math.round(api.width / 3)),
    });
  }

  private touch(name: PanelName | undefined): void {
    if (name) this.touched = [...new Set([name, ...this.touched])];
  }

  private candidates(): PanelName[] {
    const hovered = followsPointer() && panelAround(document.querySelector('[data-panel]:hover'));
    const touched = this.touched.filter((name) => this.visible.includes(name));
    return hovered ? [hovered, ...touched] : touched;
  }

  private load(layout: SerializedDockview): boolean {
    try {
      const ids = Object.keys(layout.panels);
      if (!ids.length || !ids.every((id) => Object.hasOwn(PANELS, id))) return false;
      this.api.fromJSON(layout, { reuseExistingPanels: true });
    } catch {
      return false;
    }
    this.retitle();
    this.noteVisible();
    return true;
  }

  private noteVisible(): void {
    const now = PANEL_NAMES.filter((name) => this.api.getPanel(name)?.api.isVisible);
    if (String(now) !== String(this.visible)) this.visible = now;
  }
}
