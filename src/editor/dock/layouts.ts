// The panels, and the ways of arranging them that come with the editor.

import type { SerializedDockview } from 'dockview';
import { message } from '../locale.svelte.ts';

export const PANELS = {
  items: message('Items'),
  viewport: message('Viewport'),
  inspector: message('Inspector'),
  schematic: message('Schematic'),
  curves: message('Curves'),
  dopeSheet: message('Dope sheet'),
  spreadsheet: message('Spreadsheet'),
  render: message('Renders'),
  diagnostics: message('Diagnostics'),
  plan: message('Plan'),
  commands: message('Commands'),
  console: message('Console'),
  log: message('Log'),
};
export type PanelName = keyof typeof PANELS;
export const PANEL_NAMES = Object.keys(PANELS) as PanelName[];

/** Panels that share their tabs: the large ones, and those that go beside them. */
export const MAIN_PANELS: PanelName[] = ['schematic', 'curves', 'dopeSheet', 'spreadsheet'];
export const SIDE_PANELS: PanelName[] = ['diagnostics', 'plan', 'commands', 'console', 'log'];

/**
 * A group of tabs, or a split whose direction alternates with depth, starting side by side. A size
 * above 1 is in pixels, and any other is a share of the room that is left.
 */
type Part = readonly [size: number, content: readonly PanelName[] | readonly Part[]];

export const LAYOUTS: Record<string, { label: string; parts: Part[] }> = {
  standard: {
    label: message('Standard'),
    parts: [
      [
        1,
        [
          [
            0.5,
            [
              [220, ['items']],
              [1, ['viewport']],
            ],
          ],
          [0.5, MAIN_PANELS],
        ],
      ],
      [320, ['inspector']],
    ],
  },
  sideBySide: {
    label: message('Side by side'),
    parts: [
      [
        0.42,
        [
          [0.62, ['viewport']],
          [0.38, ['items', 'diagnostics']],
        ],
      ],
      [0.58, MAIN_PANELS],
      [320, ['inspector']],
    ],
  },
  animation: {
    label: message('Animation'),
    parts: [
      [
        1,
        [
          [
            0.56,
            [
              [220, ['items']],
              [1, ['viewport', 'schematic']],
            ],
          ],
          [0.44, ['curves', 'dopeSheet']],
        ],
      ],
      [320, ['inspector']],
    ],
  },
  rendering: {
    label: message('Rendering'),
    parts: [
      [
        1,
        [
          [0.6, ['render']],
          [
            0.4,
            [
              [0.5, ['viewport', 'items']],
              [0.5, ['schematic']],
            ],
          ],
        ],
      ],
      [320, ['inspector']],
    ],
  },
  scripting: {
    label: message('Scripting'),
    parts: [
      [
        0.55,
        [
          [0.5, ['viewport', 'items']],
          [0.5, MAIN_PANELS],
        ],
      ],
      [0.45, ['commands', 'console', 'log', 'plan']],
      [320, ['inspector']],
    ],
  },
};

export function serialize(
  parts: readonly Part[],
  width: number,
  height: number,
): SerializedDockview {
  const panels: SerializedDockview['panels'] = {};
  const nodesOf = (list: readonly Part[], along: number, across: number): object[] => {
    const rest = list.reduce((left, [size]) => (size > 1 ? left - size : left), along);
    return list.map(([share, content]) => {
      const size = Math.round(share > 1 ? share : share * rest);
      if (typeof content[0] !== 'string')
        return { type: 'branch', size, data: nodesOf(content as Part[], across, size) };
      const views = content as PanelName[];
      for (const id of views) panels[id] = { id, contentComponent: id };
      return { type: 'leaf', size, data: { id: `with ${views[0]}`, views, activeView: views[0] } };
    });
  };
  const root = { type: 'branch', data: nodesOf(parts, width, height), size: height };
  return { grid: { root, width, height, orientation: 'HORIZONTAL' }, panels } as SerializedDockview;
}
