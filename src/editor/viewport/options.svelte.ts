// How the viewport draws, and its tool. This browser keeps them.

import { loadSetting, saveSetting } from '../settings.svelte.ts';

const DEFAULTS = {
  tool: 'move' as 'none' | 'move' | 'rotate' | 'scale',
  snaps: false,
  isLocal: false,
  surfaces: 'shaded' as 'shaded' | 'both' | 'wire',
  showsGuides: true,
  showsPaths: false,
};
export type Options = Readonly<typeof DEFAULTS>;

export const options = new (class {
  current = $state.raw<Options>({ ...DEFAULTS, ...loadSetting('viewport', {}) });

  set(change: Partial<Options>): void {
    this.current = { ...this.current, ...change };
    saveSetting('viewport', this.current);
  }
})();
