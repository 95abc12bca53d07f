// One moment of a scene, as plain data that any thread can trace. It holds no node and no plug-in.

import type { Strided } from '../../fields/elements.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import type { Pixels } from '../../media/images/decode.ts';
import type { Texture } from '../../media/images/texture.ts';
import type { Expression, Scalar } from '../../kernel/expression.ts';
import type { Output } from '../outputs.ts';

/** Kinds of ray, as bits. */
export const RAY = { camera: 1, indirect: 2, reflection: 4, refraction: 8, shadow: 16 };

/** Where each of a material's effects lies in a row. `normal` is in the mesh's own space, or zero. */
export const ROW = {
  baseColor: 0,
  opacity: 3,
  metallic: 4,
  roughness: 5,
  emissive: 6,
  clearcoat: 9,
  clearcoatRoughness: 10,
  sheen: 11,
  sheenRoughness: 14,
  transmission: 15,
  ior: 16,
  thickness: 17,
  subsurface: 18,
  normal: 21,
} as const;
export const ROW_SIZE = 24;

/** The size of a BVH node: the boxes of its two children, their offsets, and their counts of primitives if they are leaves. */
export const NODE_SIZE = 16;

export interface Bvh {
  readonly nodes: Float32Array;
  /** The primitives, as the leaves number them. */
  readonly order: Uint32Array;
  readonly bounds: readonly number[];
}

/** A shape that deforms has a key at each end of each segment of the frame. A static one has one key. */
export interface Shape {
  readonly tree: Bvh;
  /** Nine numbers for each primitive in the tree's order: three corners, or a stroke's ends, radius and two spare. */
  readonly keys: readonly Float32Array[];
  /** Of triangles. */
  readonly part?: Pick<GeometryPart, 'features' | 'indices'>;
  /** Of a mesh's lines or points: both ends of each, which are the same for a point. */
  readonly lines?: Pick<GeometryPart, 'features' | 'indices'>;
  /** Of strokes: RGBA for each. */
  readonly colors?: Float32Array;
}

export interface Image {
  /** Without the bytes of its file. */
  readonly texture: Texture;
  readonly isSrgb: boolean;
  readonly pixels: Pixels;
}

export interface ShaderCode {
  /** Each after its arguments, so that copying them does not recurse. */
  readonly expressions: readonly Expression[];
  readonly roots: readonly Scalar[];
  readonly samples: readonly string[];
  /** A colour stands in for one that is missing. */
  readonly images: readonly (Image | readonly number[])[];
}

export interface WorldMaterial {
  /** The parameters that are the same everywhere. */
  readonly row: Float32Array;
  /** Whether the base colour and the opacity are the shape's `colors`. */
  readonly takesShapeColors: boolean;
  /** The parameters that vary, and their places in the row. */
  readonly varying?: { readonly code: ShaderCode; readonly places: readonly number[] };
  /** From the lit components to what the component shaders make of them. */
  readonly components?: ShaderCode;
  readonly rays: number;
  /** Whether it lets no light through, anywhere. */
  readonly isSolid: boolean;
  readonly isDoubleSided: boolean;
  readonly isUnlit: boolean;
  readonly receivesShadows: boolean;
  /** The mean of its emission if that is the same everywhere, so that it can be sampled as a light. Otherwise 0. */
  readonly emission: number;
}

/** What some instances share. */
export interface Group {
  readonly shape: Shape;
  /** Its place in the world's `materials`. */
  readonly material: number;
  readonly id: number;
  /** By sample: the attributes that its material reads, for each vertex and for each instance. */
  readonly vertexColumns?: ReadonlyMap<string, Strided>;
  readonly instanceColumns?: ReadonlyMap<string, Strided>;
}

export interface InstanceTable {
  readonly tree: Bvh;
  readonly groups: Int32Array;
  /** Which copy of its group each one is, for the group's `instanceColumns`. */
  readonly copies: Int32Array;
  /** Where each one's keys start among the matrices, and where the last one's end. A matrix is four columns of three. */
  readonly starts: Int32Array;
  readonly matrices: Float64Array;
}

export interface Light {
  /** Its color times its intensity. */
  readonly color: readonly number[];
  readonly position?: readonly number[];
  /** The direction that it shines in. */
  readonly axis: readonly number[];
  /** A radius, or for a directional light half its angle. */
  readonly size: number;
  readonly range: number;
  /** The cosines at which a spot starts to fade, and ends. */
  readonly cone?: readonly number[];
  readonly shadows: boolean;
}

export interface Environment {
  /** At the nadir, the horizon and the zenith. */
  readonly colors: readonly (readonly number[])[];
  readonly isStudio: boolean;
  readonly images: readonly Image[];
  readonly intensity: number;
  readonly rotation: number;
  readonly isShown: boolean;
  readonly fog: { readonly density: number; readonly color: readonly number[] };
}

export interface Camera {
  readonly matrices: Float64Array;
  readonly isOrthographic: boolean;
  /** Half the picture's height, at a distance of 1. */
  readonly reach: number;
  readonly near: number;
  readonly far: number;
  /** The radius of the lens. */
  readonly aperture: number;
  readonly focus: number;
  /** How far to the right a stereo eye stands, and where both see the same. */
  readonly offset: number;
  readonly convergence: number;
}

/** For a bake: the instance and the triangle of each texel, or -1, and the weights of that triangle's second and third corners. */
export interface Texels {
  readonly instances: Int32Array;
  readonly triangles: Int32Array;
  readonly weights: Float32Array;
}

export interface World {
  readonly materials: readonly WorldMaterial[];
  readonly groups: readonly Group[];
  readonly instances: InstanceTable;
  readonly lights: readonly Light[];
  readonly environment: Environment;
  readonly camera: Camera;
  readonly texels?: Texels;
  readonly ids: ReadonlyMap<number, string>;
  readonly width: number;
  readonly height: number;
  readonly outputs: readonly Output[];
  readonly shutter: number;
  readonly bounces: number;
  readonly clamp: number;
  readonly occlusionRange: number;
  readonly seed: number;
}
