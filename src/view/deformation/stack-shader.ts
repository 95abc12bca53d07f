// The vertex shader of a list of stages. It reads the tables of whichever object is being drawn.

import * as TSL from 'three/tsl';
import type { Node, Object3D } from 'three/webgpu';
import type { DeformationShader, Vertex } from '../card-deformation.ts';
import { DepthMaterial } from './depth-material.ts';
import { ringNormal } from './ring-normals.ts';
import type { StageCode } from './stage.ts';
import { TableNodes, type Tables } from './table.ts';

const { int } = TSL;

const inUse: StackShader[] = [];

/** The name that a table of a stage has among those of the whole stack. */
export const tableName = (stage: number, name: string): string => `${stage} ${name}`;

export class StackShader implements DeformationShader {
  private readonly nodes = new TableNodes();
  private readonly tables = new WeakMap<Object3D, Tables>();
  private readonly depthMaterial = new DepthMaterial(this);
  private users = 0;

  private constructor(private readonly codes: readonly StageCode[]) {}

  /** Call `release` when done with it. */
  static acquire(codes: readonly StageCode[]): StackShader {
    const isSame = ({ codes: own }: StackShader): boolean =>
      own.length === codes.length && own.every((code, at) => code === codes[at]);
    let shader = inUse.find(isSame);
    if (!shader) inUse.push((shader = new StackShader(codes)));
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

  /**
   * `vertices` has each vertex's point. `points` has each point's position, and `rings` the part's
   * `ringTableOf`; only normals need those two.
   */
  attach(object: Object3D, tables: Tables): void {
    this.tables.set(object, tables);
    this.depthMaterial.attach(object);
  }

  /** Makes the shader read this object's tables. */
  bind(object: Object3D | null): void {
    this.nodes.bind((object && this.tables.get(object)) ?? {});
  }

  position(): Node<'vec3'> {
    TSL.OnObjectUpdate(({ object }) => this.bind(object));
    const point = int(this.nodes.reader('vertices')(int(TSL.vertexIndex)).x).toVar();
    return this.deformed(point, TSL.positionGeometry);
  }

  vertex(): Vertex {
    const { nodes } = this;
    const position = this.position();
    const normal = ringNormal(nodes.reader('rings'), int(TSL.vertexIndex), position, (point) =>
      this.deformed(point, nodes.reader('points')(point).xyz),
    );
    return { position, normal };
  }

  private deformed(point: Node<'int'>, start: Node<'vec3'>): Node<'vec3'> {
    return this.codes.reduce(
      (beneath, code, stage) =>
        code.position(point, beneath, (name) => this.nodes.reader(tableName(stage, name))),
      start,
    );
  }
}
