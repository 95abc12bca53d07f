// The types of the values that a node's computation takes and gives, worked out from its channels.

import type { Particles } from '../geometry/cloud.ts';
import type { Geometry } from '../geometry/geometry.ts';
import type { Surface } from '../geometry/surface.ts';
import type { Scalar } from '../kernel/expression.ts';
import type { Clip } from '../media/audio/clip.ts';
import type { Texture } from '../media/images/texture.ts';
import type { Asset, NumberType, ScalarType, VectorType } from './channel-types.ts';
import type { ChannelSpec } from './channel.ts';
import type { AddedSpec } from './define-channel-type.ts';
import type { Deformer, Joint } from './deformer.ts';
import type { Field } from './field.ts';
import type { Material } from './material.ts';

export type Specs = Record<string, ChannelSpec>;

interface HostTypes extends Record<NumberType | 'integer', number> {
  boolean: boolean;
  choice: string;
  string: string;
  file: Asset;
  geometry: Geometry | null;
  material: Material | null;
  texture: Texture | null;
  item: string | null;
  surface: Surface | null;
  particles: Particles | null;
  filter: string | null;
  shader: string | null;
  audio: Clip | null;
  deformer: Deformer | null;
  joint: Joint | null;
}

type HostEntry<Spec extends ChannelSpec> = Spec['type'] extends keyof HostTypes
  ? HostTypes[Spec['type']]
  : Spec extends AddedSpec<infer Value>
    ? Value | null
    : readonly number[];

type HostValue<Spec extends ChannelSpec> = Spec extends { follows: 'scene' }
  ? object
  : Spec extends { isField: true }
    ? Field
    : Spec extends { ordered: true }
      ? readonly NonNullable<HostEntry<Spec>>[]
      : HostEntry<Spec>;

type KernelEntry<Spec extends ChannelSpec> = Spec['type'] extends ScalarType
  ? Scalar
  : Spec['type'] extends VectorType | 'matrix'
    ? readonly Scalar[]
    : never;

type KernelValue<Spec extends ChannelSpec> = Spec extends { isSource: true }
  ? string
  : [KernelEntry<Spec>] extends [never]
    ? never
    : Spec extends { ordered: true }
      ? readonly KernelEntry<Spec>[]
      : KernelEntry<Spec>;

export type HostValues<S extends Specs> = { [Name in keyof S]: HostValue<S[Name]> };
export type KernelResults<S extends Specs> = {
  [Name in keyof S as [KernelValue<S[Name]>] extends [never] ? never : Name]: KernelValue<S[Name]>;
};
