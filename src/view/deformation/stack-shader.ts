// The vertex shader of a list of stages. It reads the tables of whichever object is being drawn.

import * as TSL from 'three/tsl';
import type { Node, Object3D } from 'three/webgpu';
import type { DeformationShader, Vertex } from '../card-deformation.ts';
import { DepthMaterial } from './depth-material.ts';
import { ringNormal } from './ring-normals.ts';
import type { StageCode } from './stage.ts';
import { deformWithTangents } from './stencils.ts';
import { TableNodes, type ReadTexel, type Tables } from './table.ts';

const { int } = TSL;

const inUse: StackShader[] = [];

/** The name that a table of a stage has among those of the whole stack. */
export const tableName = (stage: number, name: string): string => `${stage} ${name}`;

export class StackShader implements DeformationShader {
  private readonly nodes = new TableNodes();
  private readonly tables = new WeakMap<Object3D, Tables>();
  private readonly depthMaterial = new DepthMaterial(this);
  private users = 0;

  private constructor(
    private readonly codes: readonly StageCode[],
    private readonly usesTangents: boolean,
  ) {}

  /** Normals come from tangents if it `usesTangents`, and else from rings. Call `release` when done with it. */
  static acquire(codes: readonly StageCode[], usesTangents: boolean): StackShader {
    const isSame = (other: StackShader): boolean =>
      other.usesTangents === usesTangents &&
      other.codes.length === codes.length &&
      other.codes.every((code, at) => code === codes[at]);
    let shader = inUse.find(isSame);
    if (!shader) inUse.push((shader = new StackShader(codes, usesTangents)));
    shader.users++;
    return shader;
  }

  get isDisposed(): boolean {
    return !this.users;
  }

  release(): void {
    // A node that still held a freed texture would have it sent to the card again.
    this.nodes.bind({});
    if (--this.users) return;
    inUse.splice(inUse.indexOf(this), 1);
    this.depthMaterial.dispose();
  }

  /** The tables are the stages', and one part's of a `CardShape`. */
  attach(object: Object3D, tables: Tables): void {
    this.tables.set(object, tables);
    this.depthMaterial.attach(object);
  }

  /** Makes the shader read this object's tables. */
  bind(object: Object3D | null): void {
    this.nodes.bind((object && this.tables.get(object)) ?? {});
  }

  position(): Node<'vec3'> {
    return this.deformed(int(this.start().x).toVar(), TSL.positionGeometry);
  }

  vertex(): Vertex {
    const { nodes } = this;
    if (this.usesTangents) {
      const vertex = int(this.start().y).toVar();
      return deformWithTangents(nodes.reader('frames'), vertex, (start) =>
        this.codes.reduce(
          (beneath, code, stage) => code.frame?.(vertex, beneath, this.readerOf(stage)) ?? beneath,
          start,
        ),
      );
    }
    const position = this.position();
    const normal = ringNormal(nodes.reader('rings'), int(TSL.vertexIndex), position, (point) =>
      this.deformed(point, nodes.reader('points')(point).xyz),
    );
    return { position, normal };
  }

  /** Gives the vertex's own texel. */
  private start(): Node<'vec4'> {
    TSL.OnObjectUpdate(({ object }) => this.bind(object));
    return this.nodes.reader('vertices')(int(TSL.vertexIndex));
  }

  private readerOf(stage: number): (name: string) => ReadTexel {
    return (name) => this.nodes.reader(tableName(stage, name));
  }

  private deformed(point: Node<'int'>, start: Node<'vec3'>): Node<'vec3'> {
    return this.codes.reduce(
      (beneath, code, stage) => code.position(point, beneath, this.readerOf(stage)),
      start,
    );
  }
}
