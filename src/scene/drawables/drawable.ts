// The kinds of thing that a scene can show. The viewport, the tracer and each exporter switch over `kind`
// with no default, so a new kind fails the type check until each of them handles it or warns of it.

import type { Cloud } from '../../geometry/cloud.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import type { Placements } from '../../geometry/placements.ts';
import type { Posing } from '../../geometry/replica-pose.ts';
import type { DrawsLight } from '../../kit/draws.ts';
import type { Material } from '../../kit/material.ts';
import type { Texture } from '../../media/images/texture.ts';
import type { DrawnItem } from './drawn-item.ts';

/**
 * It is as at one time, and lies in its item's own space. An item gives at most one of each kind, so its
 * item and its kind identify it from frame to frame.
 */
export type Drawable =
  | MeshDrawable
  | InstancesDrawable
  | PointsDrawable
  | LightDrawable
  | CameraDrawable
  | EnvironmentDrawable;

export type DrawableOf<Kind extends Drawable['kind']> = Extract<Drawable, { kind: Kind }>;

/** What a prototype can hold. */
export type Copyable = MeshDrawable | InstancesDrawable;

export const isCopyable = (drawable: Drawable): drawable is Copyable =>
  drawable.kind === 'mesh' || drawable.kind === 'instances';

/** The faces, curves and dots of a geometry. The instances in it are a drawable of their own. */
export interface MeshDrawable {
  readonly kind: 'mesh';
  readonly item: DrawnItem;
  readonly geometry: Geometry;
  /**
   * Only in what `shownDrawablesOf` gives: the shape before its deformers, with the same polygons and attributes.
   * `geometry` is then computed when it is read, as at the evaluator's time.
   */
  readonly undeformed?: Geometry;
  readonly material: Material | null;
  /** By the slot of a part's material tag. */
  readonly partMaterials: readonly Material[];
}

/** Copies of prototypes, from a replicator or from a geometry that holds instances. */
export interface InstancesDrawable {
  readonly kind: 'instances';
  readonly item: DrawnItem;
  readonly prototypes: readonly (readonly Piece[])[];
  /** How many instances it has, without those inside them. */
  count(): number;
  /** How many it has of each prototype. */
  counts(): readonly number[];
  /** A geometry's own sets, or what replicas are placed from. `setsOf` gives a set for each prototype from either. */
  readonly source: { readonly sets: readonly InstanceSet[] } | Replicas;
}

export interface Replicas {
  readonly cloud: () => Cloud;
  readonly posing: Posing;
}

/** The instances of one prototype. */
export interface InstanceSet extends Placements {
  /** Moves them all, after each has been placed. */
  readonly matrix?: readonly number[];
  /** Of replicas: their particles, which have more features than `attributes` lists. */
  readonly particles?: { readonly cloud: Cloud; readonly indexes: Uint32Array };
}

/** A part of a prototype. Within one listing, what two prototypes share is the same drawable. */
export interface Piece {
  readonly drawable: Copyable;
  /** From the drawable's space to the prototype's. */
  readonly matrix: readonly number[];
  /** The item that a replicator names as the prototype. A geometry's instances have none. */
  readonly top?: DrawnItem;
}

/** A dot at each particle. */
export interface PointsDrawable {
  readonly kind: 'points';
  readonly item: DrawnItem;
  /** Its arrays may be reused by the next call, so read them at once. */
  cloud(): Cloud;
  readonly material: Material | null;
  /** The width of a dot whose particle has the size 1. */
  readonly pointSize: number;
}

export interface LightDrawable {
  readonly kind: 'light';
  readonly item: DrawnItem;
  readonly shape: DrawsLight['shape'];
  readonly color: readonly number[];
  readonly intensity: number;
  /** 0 if the light has no limit. */
  readonly range: number;
  /** Of the bulb; or for a directional light, the angle from its middle to its rim. */
  readonly radius: number;
  /** Both are 0 unless it is a spot light. */
  readonly innerAngle: number;
  readonly outerAngle: number;
  readonly shadows: boolean;
}

export interface CameraDrawable {
  readonly kind: 'camera';
  readonly item: DrawnItem;
  readonly orthographic: boolean;
  /** From the bottom of the picture to its top: an angle, or for an orthographic camera a length. */
  readonly height: number;
  /** 0 leaves the shape of the picture to the viewer. */
  readonly aspect: number;
  readonly near: number;
  /** Infinity if nothing is too far. */
  readonly far: number;
  /** The radius of the lens's opening. 0 blurs nothing. */
  readonly aperture: number;
  readonly focusDistance: number;
}

export interface EnvironmentDrawable {
  readonly kind: 'environment';
  readonly item: DrawnItem;
  /** The colours below, at the horizon and above. The photographer's studio has none. */
  readonly gradient?: readonly (readonly number[])[];
  /** One panorama, or the six faces of a cube. They replace the gradient or the studio. */
  readonly images: readonly Texture[];
  readonly intensity: number;
  readonly rotation: number;
  /** Whether it shows behind the scene. */
  readonly background: boolean;
  readonly fogDensity: number;
  readonly fogColor: readonly number[];
  readonly toneMapping: string;
  readonly exposure: number;
}
