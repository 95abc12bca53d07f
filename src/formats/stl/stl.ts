import type { ReadResult } from '../../scene/files/readers.ts';
import type { Source } from '../../scene/files/source.ts';
import { InputError, quote, type Warn } from '../../core/errors.ts';
import { decodeText, encodeText } from '../../core/text.ts';
import { distinct, gather, GrowingDoubles } from '../../core/arrays.ts';
import type { VertexMap } from '../../geometry/attribute.ts';
import { checkSize, createGeometry, firstNotFinite } from '../../geometry/geometry.ts';
import { compact, withMap } from '../../geometry/maps.ts';
import { indicesOf } from '../../geometry/triangulate.ts';
import { vec } from '../../core/vec.ts';
import type { OpenScene } from '../../commands/scene/scene.ts';
import { localized } from '../common/far.ts';
import { addModel, nameOf } from '../common/model.ts';
import { asBytesOfText, Scanner } from '../common/scanner.ts';
import { SceneBuilder } from '../common/scene-builder.ts';
import { omitMaterials, writeSnapshot } from '../common/snapshot.ts';
import { colorsOf } from './colors.ts';

const HEADER = 84;
const FACET = 50;

interface Solid {
  /** The position of each corner, and its colour. */
  readonly soup: Float32Array | Float64Array;
  readonly colors?: Float32Array;
}

/** Corners at one place are joined. Facets' normals follow from their corners, and are not read. */
export function importStl(source: Source, warn: Warn): ReadResult {
  const { bytes } = source;
  const count =
    bytes.length < HEADER ? NaN : new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true);
  // Binary files often start with "solid" too.
  const opening = decodeText(bytes.subarray(0, 1024));
  const isText =
    bytes.length !== HEADER + FACET * count &&
    /^\s*solid\b/i.test(opening) &&
    !opening.includes('\0');
  if (!isText && (!(count >= 0) || !opening.includes('\0')))
    throw new InputError(
      'it neither starts with "solid" nor has the header of a binary file, so it is not an STL file',
    );
  const solids = isText ? readText(asBytesOfText(bytes)) : [readBinary(bytes, count, warn)];
  if (!solids.some(({ soup }) => soup.length)) throw new InputError('it has no triangles');

  const builder = new SceneBuilder();
  solids.forEach(({ soup, colors }, at) => {
    const { points, origin } = localized(soup);
    const { numbers, firsts } = distinct(points, 3);
    let geometry = createGeometry({
      points: gather(points, 3, firsts),
      corners: numbers,
      starts: 3,
    });
    if (colors) {
      const map: VertexMap = { kind: 'color', name: 'color', domain: 'corner', values: colors };
      geometry = withMap(geometry, compact(geometry, map));
    }
    const name = solids.length > 1 ? `${nameOf(source)} ${at + 1}` : nameOf(source);
    addModel(builder, name, { geometry, origin });
  });
  return builder.finish(warn);
}

function readBinary(bytes: Uint8Array, count: number, warn: Warn): Solid {
  const held = Math.floor((bytes.length - HEADER) / FACET);
  if (held < count)
    throw new InputError(
      `the file is cut short, or is no STL file: it has ${held} of its ${count} triangles`,
    );
  if (held > count)
    warn(
      `the ${bytes.length - HEADER - FACET * count} bytes after its ${count} triangles are left out`,
    );
  checkSize(3 * count);
  const view = new DataView(bytes.buffer, bytes.byteOffset + HEADER);
  const soup = new Float32Array(9 * count);
  const attributes = new Uint16Array(count);
  for (let facet = 0; facet < count; facet++) {
    for (let part = 0; part < 9; part++)
      soup[9 * facet + part] = view.getFloat32(FACET * facet + 12 + 4 * part, true);
    attributes[facet] = view.getUint16(FACET * facet + 48, true);
  }
  const lost = firstNotFinite(soup);
  if (lost >= 0)
    throw new InputError(`triangle ${Math.floor(lost / 9) + 1}: a corner is not a finite number`);
  return { soup, colors: colorsOf(bytes.subarray(0, 80), attributes, warn) };
}

function readText(bytes: Uint8Array): Solid[] {
  const text = new Scanner(bytes);
  const solids: Solid[] = [];
  let soup = new GrowingDoubles();
  let corners = 0;
  let isOpen = false;
  while (text.findWord()) {
    const keyword = text.keyword();
    if (keyword === 'vertex') {
      for (let axis = 0; axis < 3; axis++) soup.push(text.number());
      corners++;
    } else if (keyword === 'endloop') {
      if (corners !== 3) text.fail(`a facet has 3 vertices, and this one has ${corners}`);
      corners = 0;
      checkSize(soup.length / 3);
    } else if (keyword === 'normal') {
      for (let axis = 0; axis < 3; axis++) text.keyword();
    } else if (keyword === 'solid' || keyword === 'endsolid') {
      if (corners) text.fail('a facet is not finished');
      if (soup.length) solids.push({ soup: soup.done() });
      soup = new GrowingDoubles();
      isOpen = keyword === 'solid';
      text.skipLine();
    } else if (!['facet', 'outer', 'loop', 'endfacet'].includes(keyword))
      text.fail(`${quote(keyword)} is no word of STL`);
  }
  if (isOpen || soup.length)
    throw new InputError(`line ${text.line}: the file is cut short: it has no "endsolid"`);
  return solids;
}

export function exportStl(scene: OpenScene, warn: Warn): Uint8Array {
  return writeSnapshot(
    scene,
    ({ kind, name }) => kind === 'uv' && name === 'uv',
    warn,
    (meshes, omissions) => {
      omitMaterials(meshes, omissions);
      const count = meshes.reduce(
        (sum, { geometry }) => sum + indicesOf(geometry.polygons).length / 3,
        0,
      );
      if (!count) throw new InputError('STL holds faces, and the scene shows none');
      const bytes = new Uint8Array(HEADER + FACET * count);
      const view = new DataView(bytes.buffer);
      bytes.set(encodeText('Binary STL from Rigwire, in metres with Y up'));
      view.setUint32(80, count, true);
      let at = HEADER;
      for (const {
        name,
        geometry: { points, polygons },
        origin,
      } of meshes) {
        if (polygons.kinds) omissions.add('STL has no curves or loose points', name);
        if (origin)
          omissions.add(
            'STL has seven digits for a position, so these lose detail this far from the origin; OBJ, PLY and glTF keep it',
            name,
          );
        const indices = indicesOf(polygons);
        for (let first = 0; first < indices.length; first += 3, at += FACET) {
          const [a, b, c] = [0, 1, 2].map((side) => vec.at(points, indices[first + side]));
          const corners = [a, b, c].flatMap((corner) =>
            origin ? vec.add(corner, origin) : corner,
          );
          [...vec.unit(vec.cross(vec.sub(b, a), vec.sub(c, a))), ...corners].forEach((x, part) =>
            view.setFloat32(at + 4 * part, x, true),
          );
        }
      }
      return bytes;
    },
  );
}
