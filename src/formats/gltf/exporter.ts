// What the parts of one export share.

import { Document } from '@gltf-transform/core';
import type { Accessor, Animation, Buffer, GLTF, Node, vec3, vec4 } from '@gltf-transform/core';
import type { SceneDocument } from '../../document/types.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import { TOLERANCE, type Track } from './bake.ts';
import { Omissions } from '../common/omissions.ts';
import { once } from './io.ts';
import type { Lanes } from './keyed-sampler.ts';
import type { Pointer } from './pointers.ts';

export interface NodeTarget {
  readonly node: Node;
  readonly path: 'translation' | 'rotation' | 'scale' | 'weights';
}

export type NodeTrack = Track &
  NodeTarget & {
    /** Given where the track is nothing but the values of some channels, whose keys may serve as they are. */
    readonly direct?: Lanes;
  };

export function setRest({ node, path }: NodeTarget, value: number[]): void {
  if (path === 'translation') node.setTranslation(value as vec3);
  else if (path === 'scale') node.setScale(value as vec3);
  else if (path === 'weights') node.setWeights(value);
  else node.setRotation(value.slice(0, 4) as vec4);
}

export class Exporter {
  readonly gltf = new Document();
  readonly omissions = new Omissions();
  readonly tracks: (NodeTrack | (Track & Pointer))[] = [];
  /** Nodes under an instance, each with the other instances that are to get a copy of it. */
  readonly repeats = new Map<Node, readonly Node[]>();
  /** Samplers with the same array of times share one accessor. */
  readonly timesAccessor = once((times: Float32Array) => this.accessor('SCALAR', times));
  private created?: Buffer;

  constructor(readonly document: SceneDocument) {
    this.gltf.getRoot().getAsset().generator = 'Rigwire';
  }

  /** It is made on first use, since glTF does not allow an empty one. */
  buffer(): Buffer {
    return (this.created ??= this.gltf.createBuffer());
  }

  /** The clip of the scene as it plays, which is also made on first use. It comes before those of actions. */
  clip(): Animation {
    return this.gltf.getRoot().listAnimations().at(0) ?? this.gltf.createAnimation('Scene');
  }

  accessor(type: GLTF.AccessorType, array: Float32Array | Uint32Array | Uint16Array): Accessor {
    const accessor = this.gltf.createAccessor().setType(type).setBuffer(this.buffer());
    return accessor.setArray(array as Float32Array<ArrayBuffer>);
  }

  /** Makes a value follow `sample`. Large values are followed as closely, for their size, as small ones. */
  animate(pointer: Pointer, sample: () => number | readonly number[]): void {
    const tolerance = TOLERANCE * Math.max(1, ...[sample()].flat());
    this.tracks.push({ ...pointer, isRotation: false, tolerance, sample: () => [sample()].flat() });
  }

  noteDiagnostics(diagnostics: Diagnostic[]): void {
    this.omissions.addDiagnostics(diagnostics, this.document.items);
  }
}
