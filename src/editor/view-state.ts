// What the browser keeps with a scene that is no part of its document, and no undo step.

/** Which channels a typed value becomes a key on. With `off`, one over keys goes to the edit layer. */
export const AUTO_KEY = ['off', 'animated', 'all'] as const;
export type AutoKey = (typeof AUTO_KEY)[number];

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
