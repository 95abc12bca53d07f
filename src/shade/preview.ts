// A thumbnail of a texture, a material or a component shader: on the UV square, and on a ball.

import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import type { Scalar } from '../kernel/expression.ts';
import { add, div, less, max, mix, mul, pow, sub } from '../kernel/scalar.ts';
import { combine, dot, normalize, scaleVector, type Vector } from '../kernel/vector.ts';
import { parseAttributeSample } from '../kit/attribute-samples.ts';
import type { Components } from '../kit/component-shader.ts';
import { PLAIN_MATERIAL } from '../kit/material.ts';
import { requirePort, typeOf } from '../kit/registry.ts';
import type { PlacedItem } from '../graph/plan/graph.ts';
import { parseSample } from '../fields/binding.ts';
import type { Elements } from '../fields/elements.ts';
import { Fields } from '../fields/channel-fields.ts';
import { Shader } from './shader.ts';

export const PREVIEW = { side: 56, gap: 12, width: 124 };
const LAMP = normalize([-0.45, 0.65, 0.6]);
const HALFWAY = normalize(combine([LAMP, [0, 0, 1]], [1, 1]));

/** Linear red, green and blue, and alpha. */
export function previewOf(
  evaluator: Evaluator,
  placed: PlacedItem,
): { fields: Fields; rgba: Scalar[] } {
  const { path, type } = requirePort(placed.item, typeOf(placed.item)?.preview ?? '');
  if (type !== 'material' && type !== 'shader') {
    const fields = new Fields(evaluator);
    const color = fields.reader(placed)(path);
    return {
      fields,
      rgba: [...[0, 1, 2].map((part) => color[part] ?? color[0]), fields.sample('preview:cover')],
    };
  }
  const shader = new Shader(
    evaluator,
    type === 'material' ? { item: placed.item.id } : PLAIN_MATERIAL,
  );
  const { fields, effects, cover } = shader;
  const color = shader.shade(
    componentsOf(shader),
    effects.baseColor,
    type === 'shader' ? [placed] : undefined,
  );
  return {
    fields,
    rgba: [
      ...color,
      mul(
        fields.sample('preview:cover'),
        cover.kept,
        cover.opacity,
        mix(1, 0.35, effects.transmission[0]),
      ),
    ],
  };
}

/** One lamp and a sky, roughly. */
function componentsOf({ fields, effects }: Shader): Components {
  const { baseColor, emissive, subsurface } = effects;
  const [metallic] = effects.metallic;
  const [roughness] = effects.roughness;
  const normal = fields.vector('normal');
  const mirror = baseColor.map((part) => mix(0.04, part, metallic));
  const spread = max(mul(roughness, roughness, roughness, roughness), 0.003);
  const nearness = max(dot(normal, HALFWAY), 0);
  const lobe = div(mul(spread, 0.25), pow(add(mul(nearness, nearness, sub(spread, 1)), 1), 2));
  const sky = mix(mix(0.15, 0.8, less(0, normal[1])), add(0.45, mul(normal[1], 0.3)), roughness);
  const black: Vector = [0, 0, 0];
  return {
    diffuse: scaleVector(
      baseColor,
      mul(sub(1, metallic), add(0.12, mul(max(dot(normal, LAMP), 0), 0.88))),
    ),
    specular: scaleVector(mirror, lobe),
    reflection: scaleVector(mirror, sky),
    transmission: black,
    subsurface: scaleVector(subsurface, 0.2),
    luminous: emissive,
  };
}

/** Along the U axis, a particle also lives its life. */
function samplesAt(column: number, row: number): Record<string, number | number[]> {
  const { side, gap } = PREVIEW;
  const isBall = column >= side;
  const across = (column - (isBall ? side + gap : 0) + 0.5) / side;
  const down = (row + 0.5) / side;
  const x = across - 0.5;
  const y = 0.5 - down;
  const pos = [x, y, isBall ? Math.sqrt(Math.max(0.25 - x * x - y * y, 1e-6)) : 0];
  const normal = isBall ? pos : [0, 0, 1];
  const uvw = isBall
    ? [0.5 + Math.atan2(x, pos[2]) / (2 * Math.PI), Math.acos(2 * y) / Math.PI]
    : [across, down];
  const cover = isBall ? Math.max(0, Math.min(1, (0.5 - Math.hypot(x, y)) * side)) : 1;
  const normals = { 'raw:normal': normal, 'raw:objectNormal': normal, 'raw:faceNormal': normal };
  return {
    pos,
    objectPos: pos,
    restPos: pos,
    'raw:restNormal': normal,
    uvw,
    uv1: uvw,
    eye: [x, y, 3],
    ...normals,
    age: across,
    life: 1,
    'preview:cover': cover,
  };
}

let all: ReturnType<typeof samplesAt>[] | undefined;

/** The pixels of a thumbnail, row by row. */
export const previewElements: Elements = {
  count: PREVIEW.side * PREVIEW.width,
  column(name) {
    const { side, width } = PREVIEW;
    all ??= Array.from({ length: side * width }, (_, at) =>
      samplesAt(at % width, Math.floor(at / width)),
    );
    const part = parseAttributeSample(name)?.part;
    if (part === 'W' || part === 'found') return 1;
    // There is no mesh to ask, so each attribute rises from 0 to 1 along U, as a particle's age does.
    const { attribute, component } = parseSample(part ? 'age' : name);
    if (!Object.hasOwn(all[0], attribute)) return undefined;
    return Float32Array.from(all, (samples) => [samples[attribute]].flat()[component]);
  },
};
