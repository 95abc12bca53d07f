// What a render job is asked for, and the pictures that come of it. All of it is plain data.

import type { Value } from '../document/types.ts';
import type { View } from '../scene/overview.ts';
import type { Span } from '../simulate/bake.ts';
import type { Output } from './outputs.ts';

export const METHODS = ['traced', 'viewport'] as const;
export const SUBJECTS = ['camera', 'geometry'] as const;
export type Subject = (typeof SUBJECTS)[number];

export const TURN_FRAMES = 72;
export const BAKE_SIZE = { width: 1024, height: 1024 };

/** With none of `frames`, `turntable` and `bake`, it is one frame at the scene's time. */
export interface RenderRequest {
  readonly frames?: Span;
  /** With `frames`, only those of its frames are rendered. */
  readonly turntable?: { readonly subject: Subject; readonly count: number };
  readonly bake?: { readonly mesh: string; readonly output: Output };
  readonly method?: (typeof METHODS)[number];
  /** The name of a render node. */
  readonly settings?: string;
  /** Values that replace that node's. */
  readonly values?: Readonly<Record<string, Value | undefined>>;
  readonly camera?: string;
  readonly view?: View;
}

/** One picture. */
export interface Shot {
  readonly time: number;
  /** Its number, if it is one of a sequence. */
  readonly frame?: number;
  /** The ids of the actions that play. */
  readonly actions: readonly string[];
  /** It shows the rest pose. */
  readonly isSetup?: true;
  /** The name of the action that makes it a render pass. */
  readonly pass?: string;
  readonly eye?: 'left' | 'right';
  /** The camera's id. */
  readonly camera?: string;
  readonly view?: View;
  /** `step` is the angle of one frame. */
  readonly turn?: {
    readonly subject: Subject;
    readonly center: readonly number[];
    readonly step: number;
  };
  readonly bake?: RenderRequest['bake'];
}
