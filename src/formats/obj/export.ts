// The scene's meshes as OBJ, with an MTL file and its images beside it.

import type { Written } from '../../scene/files/source.ts';
import { stemOf } from '../../scene/files/source.ts';
import type { Warn } from '../../core/errors.ts';
import { encodeText } from '../../core/text.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { concatenate, distinct, gather } from '../../core/arrays.ts';
import { byEdge, edgesOf } from '../../geometry/edges.ts';
import { MAP_SIZES, type VertexMap } from '../../geometry/attribute.ts';
import { CLOSED, countOf, KIND } from '../../geometry/geometry.ts';
import { byPoint, findMap, MATERIAL } from '../../geometry/maps.ts';
import { portableImage } from '../../media/images/portable.ts';
import { imageType, type Texture } from '../../media/images/texture.ts';
import { requirePort } from '../../kit/registry.ts';
import { slotVaries } from '../../graph/plan/fields.ts';
import type { PlacedItem } from '../../graph/plan/graph.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import { shadedPartsOf } from '../../scene/drawables/list.ts';
import { shortest, toSrgb, type Model } from '../common/model.ts';
import type { Omissions } from '../common/omissions.ts';
import { hasMaterial, writeSnapshot } from '../common/snapshot.ts';
import { MAPS, PLAIN } from './materials.ts';

/** A name without the characters that would end its line or start a comment. */
const word = (name: string): string =>
  name.replace(/[\p{Cc}\p{Zl}\p{Zp}#\\]+/gu, '_').trim() || '_';

function numbers(values: ArrayLike<number>): string {
  let text = '';
  for (let at = 0; at < values.length; at++)
    text += `${at ? ' ' : ''}${shortest(Math.fround(values[at]))}`;
  return text;
}

const position = (point: Float32Array, origin?: readonly number[]): string =>
  origin
    ? origin.map((part, axis) => Number((part + shortest(point[axis])).toPrecision(15))).join(' ')
    : numbers(point);

class Lines {
  private readonly chunks: Uint8Array[] = [];
  private pending: string[] = [];

  add(line: string): void {
    if (this.pending.push(line) >= 10_000) this.flush();
  }

  done(): Uint8Array {
    this.flush();
    return concatenate(Uint8Array, this.chunks);
  }

  private flush(): void {
    if (this.pending.length) this.chunks.push(encodeText(`${this.pending.join('\n')}\n`));
    this.pending = [];
  }
}

export function exportObj(scene: OpenScene, fileName: string, warn: Warn): Written {
  return writeSnapshot(
    scene,
    ({ kind, name }) =>
      /^(uv uv|color color|crease .*|tag (material|part))$/.test(`${kind} ${name}`),
    warn,
    (meshes, omissions) => {
      const lines = new Lines();
      const library = new Lines();
      const assets = new Map<string, Uint8Array>();
      const names = new Map<string | null, string>();
      const nameOf = (id: string | null, evaluator: Evaluator): string => {
        if (names.has(id)) return names.get(id) as string;
        let name = word(id === null ? 'default' : scene.composed.find(id).name);
        while ([...names.values()].includes(name)) name += '_';
        names.set(id, name);
        library.add(`newmtl ${name}`);
        if (id === null) library.add('Kd 0.6 0.6 0.6');
        else
          writeMaterial(
            library,
            assets,
            evaluator,
            evaluator.plan.items.get(id) as PlacedItem,
            omissions,
          );
        return name;
      };
      const hasMaterials = meshes.some(hasMaterial);
      const libraryName = `${word(stemOf(fileName)).replace(/[\s:]/g, '_')}.mtl`;
      if (hasMaterials) lines.add(`mtllib ${libraryName}`);

      const counts = { v: 0, vt: 0, vn: 0 };
      for (const { name, mesh, geometry, origin } of meshes) {
        const byTag = new Map(
          shadedPartsOf(mesh).map(({ part: { tag }, material }) => [
            tag,
            hasMaterials ? nameOf(material.item, mesh.item.evaluator) : tag && word(tag),
          ]),
        );
        lines.add(`o ${word(name)}`);
        writeMesh(lines, { geometry, origin }, counts, (tag) => byTag.get(tag) ?? '');
      }
      if (hasMaterials) assets.set(libraryName, library.done());
      return { bytes: lines.done(), assets };
    },
  );
}

function writeMesh(
  lines: Lines,
  { geometry, origin }: Model,
  counts: Record<'v' | 'vt' | 'vn', number>,
  materialOf: (tag: string) => string,
): void {
  const { points, polygons } = geometry;
  const { starts, corners, kinds } = polygons;
  const tinted = findMap(geometry, 'color');
  const colors = tinted && byPoint(geometry, tinted).map(toSrgb);
  for (let point = 0; 3 * point < points.length; point++)
    lines.add(
      `v ${position(points.subarray(3 * point, 3 * point + 3), origin)}${colors ? ` ${numbers(colors.subarray(4 * point, 4 * point + 3))}` : ''}`,
    );
  const firstPoint = counts.v + 1;
  counts.v += countOf(geometry, 'point');

  /** Writes each value once, and gives each corner's number in the file. */
  const listed = (statement: 'vt' | 'vn', map?: VertexMap): Uint32Array | undefined => {
    if (!map) return undefined;
    const size = MAP_SIZES[map.kind];
    const { numbers: own, firsts } = distinct(map.values, size);
    for (const first of firsts) {
      const value = map.values.subarray(size * first, size * (first + 1));
      lines.add(`${statement} ${numbers(statement === 'vt' ? [value[0], 1 - value[1]] : value)}`);
    }
    const offset = (counts[statement] += firsts.length) - firsts.length + 1;
    return (map.domain === 'point' ? gather(own, 1, corners) : own).map(
      (number) => number + offset,
    );
  };
  const uvs = listed('vt', findMap(geometry, 'uv'));
  const normals = listed('vn', findMap(geometry, 'normal'));

  const [materials, groups] = [MATERIAL, 'part'].map((name) => findMap(geometry, 'tag', name));
  let material: string | undefined;
  let group: string | undefined;
  for (let polygon = 0; polygon + 1 < starts.length; polygon++) {
    const tag = materials?.labels?.[materials.values[polygon]] ?? '';
    const part = groups?.labels?.[groups.values[polygon]] ?? '';
    if (groups && part !== group) lines.add(`g ${word((group = part) || 'default')}`);
    if (tag !== material && (materialOf(tag) || material !== undefined))
      lines.add(`usemtl ${materialOf(tag) || 'default'}`);
    material = tag;
    const kind = kinds?.[polygon] ?? KIND.face;
    let line = kind === KIND.face ? 'f' : kind === KIND.dots ? 'p' : 'l';
    for (let corner = starts[polygon]; corner < starts[polygon + 1]; corner++) {
      line += ` ${firstPoint + corners[corner]}`;
      if (kind === KIND.face && (uvs || normals))
        line += `/${uvs?.[corner] ?? ''}${normals ? `/${normals[corner]}` : ''}`;
    }
    lines.add(kind > CLOSED ? `${line} ${firstPoint + corners[starts[polygon]]}` : line);
  }

  const creases = findMap(geometry, 'crease');
  if (!creases) return;
  const { ends } = edgesOf(polygons);
  byEdge(polygons, creases.values).forEach((sharpness, edge) => {
    if (sharpness)
      lines.add(
        `t crease 2/1/0 ${firstPoint - 1 + ends[2 * edge]} ${firstPoint - 1 + ends[2 * edge + 1]} ${shortest(sharpness)}`,
      );
  });
}

function writeMaterial(
  lines: Lines,
  assets: Map<string, Uint8Array>,
  evaluator: Evaluator,
  placed: PlacedItem,
  omissions: Omissions,
): void {
  const { item, base } = placed;
  const { plan } = evaluator;
  const read = <T>(path: string): T => evaluator.read(placed, requirePort(item, path)) as T;
  const written = new Set(['alphaMode', 'doubleSided', 'bakeSize']);
  for (const [keyword, input] of Object.entries(PLAIN)) {
    const { leaves, initial } = requirePort(item, input);
    const varies = leaves.some(({ index }) => slotVaries(plan, plan.root[base + index]));
    if (!varies) written.add(input);
    lines.add(`${keyword} ${numbers([varies ? initial : read(input)].flat() as number[])}`);
  }
  lines.add(`Ns ${numbers([1000 * (1 - read<number>('roughness')) ** 2])}`);
  for (const [keyword, [output, input]] of Object.entries(MAPS)) {
    const texture = output === 'texture' && read<Texture | null>(input);
    if (!texture) continue;
    const { scale, offset, rotation, wrapU } = texture;
    const bytes = portableImage(texture.bytes);
    const path = imageType(bytes) === texture.type ? texture.path : `${texture.path}.png`;
    if (!rotation) written.add(input);
    assets.set(path, bytes);
    const isPlain = scale.every((x) => x === 1) && !offset.some(Boolean);
    const placing = isPlain
      ? ''
      : `-s ${numbers(scale)} 1 -o ${numbers([offset[0], 1 - scale[1] - offset[1]])} 0 `;
    lines.add(`${keyword} ${wrapU === 'edge' ? '-clamp on ' : ''}${placing}${word(path)}`);
  }
  for (const path of [...item.values.keys(), ...item.links.keys(), ...item.keys.keys()])
    if (!written.has(path.split('.')[0]))
      omissions.add(
        'MTL holds only constants and plain images, so these are left out',
        `${item.name}:${path}`,
      );
}
