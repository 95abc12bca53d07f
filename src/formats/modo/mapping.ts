// What an entry of the table can say.

import type { Value } from '../../document/types.ts';
import type { ModoItem, Plain } from './item.ts';

export interface Rule {
  /** One of our channels, or `helper:channel`. */
  readonly to: string;
  /** Where wires from it start, if not there. */
  readonly read?: string;
  /** Ours is Modo's times `scale`, plus `shift`. */
  readonly scale?: (item: ModoItem) => number;
  readonly shift?: number;
  /** Whether it is an angle in Modo, though ours is a plain number. */
  readonly isAngle?: boolean;
  /** Our option for each of Modo's that differs by more than letter case. */
  readonly options?: Readonly<Record<string, string>>;
  /** The texts that stand for 0, 1 and so on. */
  readonly names?: readonly string[];
  /** Its place on an ordered input that several of Modo's channels share. */
  readonly rank?: number;
  /** Ours is a whole transform, of which Modo's is this part. */
  readonly part?: 'position' | 'rotation' | 'scale';
}

/** A further node that does part of an item's work. */
export interface Helper {
  readonly type: string;
  /** The channel that its `output` drives. */
  readonly drives?: string;
  /** The channels that its `inputs` take. */
  readonly takes?: readonly string[];
  /** The constant that takes its place where nothing that it reads is wired or animated. */
  readonly fold?: (item: ModoItem) => Value;
}

export interface Mapping {
  readonly type: string;
  /** The channels that have the same name here. `pos.*` is each component of `pos`. */
  readonly same?: string;
  readonly channels?: Readonly<Record<string, string | Rule>>;
  /** Modo's defaults, where ours differ. */
  readonly defaults?: Readonly<Record<string, Plain>>;
  /** Our constants that the type implies. */
  readonly values?: Readonly<Record<string, Value>>;
  /** Our constants that follow from the item. */
  readonly derive?: (item: ModoItem) => Readonly<Record<string, Value | undefined>>;
  /** The channels that are accounted for in other ways, or that only hold a result. */
  readonly covers?: string;
  readonly helpers?: Readonly<Record<string, Helper>>;
  /** The channel that takes any number of targets, each with a `weight.` channel. */
  readonly targets?: string;
  /** Whether only its name is known, which serves for search and commands. It is imported as a placeholder. */
  readonly isNameOnly?: boolean;
  /** How it differs from Modo's. */
  readonly approximate?: string;
  /** Whether that makes no difference to this item. */
  readonly isExact?: (item: ModoItem) => boolean;
}
