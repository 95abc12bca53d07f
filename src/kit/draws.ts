// What a type of node puts in the scene. The viewport, the player, renders and exports all go by this
// declaration, and none of them knows a type by its name.

import type { ChannelType } from './channel-types.ts';
import type { Layout } from './layout.ts';

/** Whatever a geometry holds: faces, curves, points and instances. Each field is a channel's name. */
export interface DrawsGeometry {
  readonly kind: 'geometry';
  readonly geometry: string;
  readonly material?: string;
  /** An ordered input with a material for each of the geometry's material tags. */
  readonly partMaterials?: string;
  /** @internal While nothing is linked to `deformers`, `source` is read, which does not depend on the item's place. */
  readonly undeformed?: { readonly source: string; readonly deformers: string };
}

/** A dot at each particle. Each field is a channel's name. */
export interface DrawsPoints {
  readonly kind: 'points';
  readonly particles: string;
  readonly material?: string;
  /** The width of a dot whose particle has the size 1. */
  readonly pointSize: string;
}

/** A copy of another item at each particle. It has the channels of a `replicator`. */
export interface DrawsReplicas {
  readonly kind: 'replicas';
}

/** It has the channels of the built-in light of that shape. */
export interface DrawsLight {
  readonly kind: 'light';
  readonly shape: 'point' | 'spot' | 'directional';
}

/** It has the channels of the built-in type of that name. A `locator` is only a place, with nothing to see. */
export interface DrawsOther {
  readonly kind: 'camera' | 'environment' | 'locator';
}

/**
 * What a type of node draws: a `kind`, and the names of the channels to draw, as in
 * `{ kind: 'geometry', geometry: 'shape', material: 'material' }`. A type that extends another inherits it. The item stands at its `worldMatrix`
 * and is hidden by its `worldVisible` or `visible`, if it has those channels.
 */
export type Draws = DrawsGeometry | DrawsPoints | DrawsReplicas | DrawsLight | DrawsOther;

const LIGHT = 'color intensity shadows';
/** Besides those that place it, which an environment does not need. */
const FIXED_CHANNELS = {
  locator: '',
  replicas: 'particles prototypes size align sizeSpread rotSpread seed',
  camera: 'focalLength filmHeight aspect projection viewHeight fStop focusDistance near far',
  environment:
    'kind color zenith nadir images intensity rotation background fogDensity fogColor toneMapping exposure',
  point: `${LIGHT} range radius`,
  spot: `${LIGHT} range radius innerAngle outerAngle`,
  directional: `${LIGHT} spread`,
};

/** The channels that a light, a camera and the like are drawn from. Those that place it are not among them. */
export function fixedChannelsOf(draws: DrawsReplicas | DrawsLight | DrawsOther): string[] {
  const key = draws.kind === 'light' ? draws.shape : draws.kind;
  if (!Object.hasOwn(FIXED_CHANNELS, key)) throw new Error(`it cannot draw ${key}`);
  return FIXED_CHANNELS[key].match(/\w+/g) ?? [];
}

/** Throws unless the type has each channel that drawing will read. */
export function checkDraws(draws: Draws, { ports }: Layout): void {
  const need = (name: string | undefined, type?: ChannelType, isOrdered = false): void => {
    const port = ports.get(name ?? '');
    if (port && (!type || (port.type === type && Boolean(port.spec.ordered) === isOrdered))) return;
    const wanted = type ? `${isOrdered ? 'ordered ' : ''}${type} channel` : 'channel';
    throw new Error(`to draw ${draws.kind}, it needs a ${wanted} named ${name}`);
  };
  if (draws.kind === 'geometry') {
    need(draws.geometry, 'geometry');
    if (draws.partMaterials) need(draws.partMaterials, 'material', true);
  } else if (draws.kind === 'points') {
    need(draws.particles, 'particles');
    need(draws.pointSize);
  } else {
    const fixed = fixedChannelsOf(draws);
    const place = draws.kind === 'environment' ? [] : ['worldMatrix', 'worldVisible'];
    for (const name of [...place, ...fixed]) need(name);
  }
  if ('material' in draws && draws.material) need(draws.material, 'material');
}
