// Edits made by hand, as a list that a node plays over its source. It is text, so that a scene file
// shows each edit as a small change.

import * as v from 'valibot';
import { edgesOf } from './edges.ts';
import { countOf, type Geometry } from './geometry.ts';
import { tagged } from './maps.ts';
import { convertMarks, elementCount, ELEMENTS, painted, withSet } from './marks.ts';
import { placesOf, reshaped } from './normals.ts';
import { transformPoints } from './transform.ts';

const number = v.pipe(v.number(), v.finite());
/** `elements` holds numbers and spans, as in `0-3 8`. */
const chosen = { type: v.picklist(ELEMENTS), elements: v.pipe(v.string(), v.regex(/^[-\d ]*$/)) };
const edit = v.union([
  v.strictObject({ ...chosen, move: v.tuple([number, number, number]) }),
  v.strictObject({ ...chosen, matrix: v.pipe(v.array(number), v.length(16)) }),
  v.strictObject({ ...chosen, tag: v.string() }),
  v.strictObject({ ...chosen, map: v.string(), weight: number }),
  v.strictObject({ ...chosen, crease: number }),
  v.strictObject({ ...chosen, set: v.string() }),
]);
const list = v.strictObject({ points: number, polygons: number, edits: v.array(edit) });

export type Edit = v.InferOutput<typeof edit>;
export type EditList = v.InferOutput<typeof list>;

export function readEdits(text: string): EditList {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), list), text);
  if (!parsed.success) throw new Error('its list of edits is damaged');
  return parsed.output;
}

export function noEdits(geometry: Geometry): EditList {
  return { points: countOf(geometry, 'point'), polygons: countOf(geometry, 'polygon'), edits: [] };
}

/** Elements are known by their numbers, which mean nothing on another mesh. */
export function editsFit({ points, polygons }: EditList, geometry: Geometry): boolean {
  return points === countOf(geometry, 'point') && polygons === countOf(geometry, 'polygon');
}

export function spansOf(marks: Uint8Array): string {
  const spans: string[] = [];
  for (let first = marks.indexOf(1); first >= 0;) {
    const gap = marks.indexOf(0, first);
    const end = gap < 0 ? marks.length : gap;
    spans.push(end - first > 1 ? `${first}-${end - 1}` : `${first}`);
    first = marks.indexOf(1, end);
  }
  return spans.join(' ');
}

export function marksFrom(spans: string, count: number): Uint8Array {
  const marks = new Uint8Array(count);
  for (const span of spans.split(/[\s,]+/).filter(Boolean)) {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(span) ?? [];
    if (!(Number(first) <= Number(last)))
      throw new Error(`expected a number or a span such as 0-3, found ${JSON.stringify(span)}`);
    if (Number(last) >= count)
      throw new Error(`there is no number ${last}: the mesh has ${count}, from 0`);
    marks.fill(1, Number(first), Number(last) + 1);
  }
  return marks;
}

/** An imported model is cut open along its seams. The points on both sides go together, or it would tear. */
function acrossSeams({ points, polygons }: Geometry, marks: Uint8Array): Uint8Array {
  const { numbers, firsts } = placesOf(points);
  if (firsts.length === marks.length) return marks;
  const { ends, faceCounts } = edgesOf(polygons);
  const border = ends.filter((_, at) => faceCounts[at >> 1] === 1);
  const reached = new Uint8Array(firsts.length);
  const result = marks.slice();
  for (const point of border) reached[numbers[point]] |= marks[point];
  for (const point of border) result[point] = reached[numbers[point]];
  return result;
}

export function applyEdits(source: Geometry, { edits }: EditList): Geometry {
  let geometry = source;
  let points: Float32Array | undefined;
  for (const step of edits) {
    const own = marksFrom(step.elements, elementCount(source, step.type));
    const marks = (element: typeof step.type): Uint8Array =>
      convertMarks(source, own, step.type, element);
    if ('tag' in step) geometry = tagged(geometry, marks('polygon'), step.tag);
    else if ('weight' in step)
      geometry = painted(
        geometry,
        'weight',
        step.map,
        acrossSeams(source, marks('point')),
        () => step.weight,
      );
    else if ('crease' in step)
      geometry = painted(geometry, 'crease', 'crease', marks('edge'), () => step.crease);
    else if ('set' in step) geometry = withSet(geometry, step.set, step.type, own);
    else {
      const shifted = (points ??= source.points.slice());
      const moving = acrossSeams(source, marks('point'));
      const from = 'matrix' in step ? transformPoints(shifted, step.matrix) : shifted;
      const move = 'move' in step ? step.move : [0, 0, 0];
      for (let at = 0; at < shifted.length; at++)
        if (moving[Math.floor(at / 3)]) shifted[at] = from[at] + move[at % 3];
    }
  }
  return points ? reshaped(geometry, points) : geometry;
}
