// The edges and points of the foreground, and which elements are selected.

import {
  BufferAttribute,
  BufferGeometry,
  Color,
  DoubleSide,
  Group,
  InstancedMesh,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  Vector3,
  type PerspectiveCamera,
} from 'three';
import * as TSL from 'three/tsl';
import { LineBasicNodeMaterial, type Node, type NodeBuilder } from 'three/webgpu';
import { cached } from '../../core/arrays.ts';
import { edgesOf } from '../../geometry/edges.ts';
import { findMap } from '../../geometry/maps.ts';
import { convertMarks, type Element } from '../../geometry/marks.ts';
import { indicesOf, triangulationOf } from '../../geometry/triangulate.ts';
import type { CardDeformation, DeformationShader } from '../../view/card-deformation.ts';
import { drawAsStrokes } from '../../view/instances/draw-call.ts';
import { Pool } from '../../view/pool.ts';
import type { Layer } from './layers.ts';

/** Of a mesh with more points, only so many of the selected ones get a dot. */
const MAX_DOTS = 30_000;
const DOT_PIXELS = 3;
/** Everything is drawn this much nearer along the lines of sight, so that its own surface does not hide it. */
const NEARER = 0.996;
const [SELECTED, PLAIN, LIGHT, HEAVY] = ['#ffb13d', '#cfe3ff', '#3d6bff', '#ff3d3d'].map(
  (color) => new Color(color),
);
const ON_TOP = { transparent: true, toneMapped: false, depthWrite: false, fog: false };
const SQUARE = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];

/** The same shape and selection give the same keys. */
const poolKeysOf = cached(() => cached(() => ({ faces: {}, edges: {} })));

export interface Wired extends Omit<Layer, 'id'> {
  /** It is drawn at each instance of this object. */
  readonly copies?: InstancedMesh;
  /** It moves the edges on the graphics card, and `geometry` is the shape beneath. */
  readonly deformation?: CardDeformation;
}

class DeformedLineMaterial extends LineBasicNodeMaterial {
  constructor(
    private readonly shader: DeformationShader,
    { color, opacity }: LineBasicMaterial,
  ) {
    // It is three.js's sign that the material has nodes to update for each object.
    super({ ...ON_TOP, color, opacity, opacityNode: TSL.float(opacity) });
  }

  override customProgramCacheKey(): string {
    return this.uuid;
  }

  override setupPosition(builder: NodeBuilder): Node {
    TSL.positionLocal.assign(this.shader.position());
    return super.setupPosition(builder);
  }
}

export class Overlay {
  readonly object = new Group();
  private readonly geometries = new Pool<object, BufferGeometry>();
  /** Each new one builds a shader, so they are kept. */
  private readonly copiedLines = new Pool<InstancedMesh, InstancedMesh>();
  private readonly deformedWires = new Pool<DeformationShader, DeformedLineMaterial>();
  private readonly materials = {
    wire: new LineBasicMaterial(ON_TOP),
    edges: new LineBasicMaterial({ ...ON_TOP, color: SELECTED }),
    faces: new MeshBasicMaterial({
      ...ON_TOP,
      color: SELECTED,
      opacity: 0.5,
      side: DoubleSide,
      forceSinglePass: true,
    }),
    dots: new MeshBasicMaterial({ ...ON_TOP, vertexColors: true }),
  };

  /** Of the edges that are not selected. */
  constructor(color = '#4d9bff', opacity = 0.75) {
    this.materials.wire.setValues({ color, opacity });
  }

  /** Points take their colour from the weight map, if they have one of that name. */
  update(
    layers: readonly Wired[],
    type: Element,
    weightMap: string,
    camera: PerspectiveCamera,
    height: number,
  ): void {
    const { x, y, z } = camera.position.clone().multiplyScalar(1 - NEARER);
    const nearer = new Matrix4().makeScale(NEARER, NEARER, NEARER).setPosition(x, y, z);
    this.object.clear();
    for (const layer of layers) {
      const { geometry, marks, copies, deformation } = layer;
      const { points, polygons } = geometry;
      const add = (
        kind: keyof Overlay['materials'],
        key: object,
        make: () => BufferGeometry,
        matrix = layer.matrix,
      ): void => {
        const made = this.geometries.use(key, make);
        if (!(made.index ?? made.attributes.position).count) return;
        const isLines = kind === 'wire' || kind === 'edges';
        const drawn = copies ? this.linesAt(copies) : isLines ? new LineSegments() : new Mesh();
        drawn.matrix.fromArray(matrix).premultiply(nearer);
        deformation?.attachPoints(drawn);
        this.object.add(
          Object.assign(drawn, {
            geometry: made,
            material: deformation ? this.wireFor(deformation.shader) : this.materials[kind],
            matrixWorldNeedsUpdate: true,
            matrixAutoUpdate: false,
            frustumCulled: false,
            renderOrder: 1 + this.object.children.length,
          }),
        );
      };
      const over = (indices: Uint32Array): BufferGeometry =>
        new BufferGeometry()
          .setAttribute('position', new BufferAttribute(points, 3))
          .setIndex(new BufferAttribute(indices, 1));

      const { ends } = edgesOf(polygons);
      add('wire', geometry, () => over(ends));
      if (marks && type === 'polygon')
        add('faces', poolKeysOf(geometry)(marks).faces, () =>
          over(
            indicesOf(polygons).filter(
              (_, at) => marks[triangulationOf(polygons).owners[Math.floor(at / 3)]],
            ),
          ),
        );
      if (marks) {
        add('edges', poolKeysOf(geometry)(marks).edges, () => {
          const chosen = convertMarks(geometry, marks, type, 'edge');
          return over(ends.filter((_, at) => chosen[at >> 1]));
        });
      }
      if (type === 'point')
        add('dots', {}, () => dotsOf(layer, weightMap, camera, height), new Matrix4().elements);
    }
    this.sweep();
  }

  dispose(): void {
    this.sweep();
    for (const material of Object.values(this.materials)) material.dispose();
  }

  private sweep(): void {
    for (const pool of [this.geometries, this.copiedLines, this.deformedWires]) pool.sweep();
  }

  private wireFor(shader: DeformationShader): DeformedLineMaterial {
    return this.deformedWires.use(
      shader,
      () => new DeformedLineMaterial(shader, this.materials.wire),
    );
  }

  /** It shares the matrices of `copies`. */
  private linesAt(copies: InstancedMesh): InstancedMesh {
    const lines = this.copiedLines.use(copies, () => new InstancedMesh(undefined, undefined, 0));
    drawAsStrokes(lines, true);
    return Object.assign(lines, { instanceMatrix: copies.instanceMatrix, count: copies.count });
  }
}

/** Squares that face the camera, in the world. */
function dotsOf(
  { geometry, matrix, marks }: Wired,
  weightMap: string,
  camera: PerspectiveCamera,
  height: number,
): BufferGeometry {
  const count = geometry.points.length / 3;
  const shown: number[] = [];
  for (let point = 0; point < count && shown.length < MAX_DOTS; point++)
    if (count <= MAX_DOTS || marks?.[point]) shown.push(point);
  const [positions, colors] = [0, 1].map(() => new Float32Array(3 * SQUARE.length * shown.length));
  const weights = findMap(geometry, 'weight', weightMap)?.values;
  const [right, up] = [0, 1].map((axis) =>
    new Vector3().setFromMatrixColumn(camera.matrixWorld, axis),
  );
  const world = new Matrix4().fromArray(matrix);
  const place = new Vector3();
  const corner = new Vector3();
  const color = new Color();
  const pixel = (2 * Math.tan((camera.fov * Math.PI) / 360)) / height;
  shown.forEach((point, at) => {
    place.fromArray(geometry.points, 3 * point).applyMatrix4(world);
    const size =
      pixel *
      place.distanceTo(camera.position) *
      (DOT_PIXELS + Number(marks?.[point] ?? 0) - Number(count > 1000));
    place.lerp(camera.position, 3 * DOT_PIXELS * pixel);
    if (marks?.[point] || !weights) color.copy(marks?.[point] ? SELECTED : PLAIN);
    else color.lerpColors(LIGHT, HEAVY, Math.min(Math.max(weights[point], 0), 1));
    SQUARE.forEach(([across, above], side) => {
      corner
        .copy(place)
        .addScaledVector(right, across * size)
        .addScaledVector(up, above * size)
        .toArray(positions, 18 * at + 3 * side);
      color.toArray(colors, 18 * at + 3 * side);
    });
  });
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setAttribute('color', new BufferAttribute(colors, 3));
}
