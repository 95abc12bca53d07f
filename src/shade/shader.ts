// A material as expressions, which the viewport, the thumbnails and the exporter all start from.

import { cached } from '../core/arrays.ts';
import type { Evaluator } from '../graph/evaluate/evaluator.ts';
import { readChannels } from '../graph/evaluate/read-channels.ts';
import { texel, type Scalar } from '../kernel/expression.ts';
import { add, less, mix, mul, sub, when } from '../kernel/scalar.ts';
import { addVectors, type Vector } from '../kernel/vector.ts';
import { COMPONENTS, type Components } from '../kit/component-shader.ts';
import { MATERIAL_INPUTS, type Material, type MaterialInput } from '../kit/material.ts';
import { hasComponents } from '../kit/ports.ts';
import { requirePort, typeOf } from '../kit/registry.ts';
import { slotVaries } from '../graph/plan/fields.ts';
import { NONE, slotsOf, type PlacedItem } from '../graph/plan/graph.ts';
import { Fields } from '../fields/channel-fields.ts';
import type { ImageUse } from '../fields/inputs.ts';

const DIRECT = [
  'clearcoat',
  'clearcoatRoughness',
  'sheen',
  'sheenRoughness',
  'transmission',
  'ior',
  'thickness',
  'subsurface',
  'alphaCutoff',
] as const;

/**
 * `height` is what tilts the normals, and `lift` the part of it that moves points. `tangentNormal` is in
 * the frame of `normalUv`.
 */
export type Effect =
  | (typeof DIRECT)[number]
  | 'baseColor'
  | 'opacity'
  | 'metallic'
  | 'roughness'
  | 'emissive'
  | 'occlusion'
  | 'height'
  | 'lift'
  | 'tangentNormal'
  | 'normalUv';

const mapComponents = (colorOf: (name: string) => Vector): Components =>
  Object.fromEntries(Object.keys(COMPONENTS).map((name) => [name, colorOf(name)])) as Components;

export class Shader {
  readonly fields: Fields;
  readonly effects: Readonly<Record<Effect, Vector>>;
  /** By the name of the material's input. */
  readonly maps = new Map<MaterialInput, ImageUse>();
  /** The opacity before the stencil, and 1 wherever that leaves the surface. */
  readonly cover: { opacity: Scalar; kept: Scalar };
  readonly placed?: PlacedItem;
  readonly componentShaders: readonly PlacedItem[];
  /** The slots that `setting` has read, with what they held when they were last compared. */
  private readonly watched: { slot: number; content: unknown }[] = [];

  /** It lasts as long as the evaluator's plan. `constants` stand in for some samples. */
  constructor(evaluator: Evaluator, { item }: Material, constants?: ReadonlyMap<string, number>) {
    const found = item === null ? undefined : evaluator.plan.items.get(item);
    const placed = (this.placed = found?.layout.ports.has('bakeSize') ? found : undefined);
    const fields = (this.fields = new Fields(evaluator));
    const own = placed && fields.reader(placed, (sample) => constants?.get(sample));
    const read = (path: MaterialInput): Vector =>
      own?.(path) ?? ([MATERIAL_INPUTS[path].initial].flat() as number[]);
    const scaled = (path: MaterialInput, factors: Vector = []): Vector =>
      read(path).map((value, at) => mul(value, factors[at] ?? 1));

    const base = this.map('baseColorMap', { isSrgb: true })?.color;
    const packed = this.map('metallicRoughnessMap', { isSrgb: false })?.color;
    const shade = this.map('occlusionMap', { isSrgb: false })?.color;
    const tilt = this.map('normalMap', { isSrgb: false, fallback: [0.5, 0.5, 1, 1] });
    const [opacity] = scaled('opacity', base?.slice(3));
    const [tiltScale] = read('normalScale');
    const heightOf = (path: 'bump' | 'displacement'): Scalar =>
      mul(...read(path), ...read(`${path}Depth`));
    const lift = this.isUsed('displacement') ? heightOf('displacement') : 0;
    this.cover = { opacity, kept: sub(1, less(0.5, read('stencil')[0])) };
    this.effects = {
      ...(Object.fromEntries(DIRECT.map((path) => [path, read(path)])) as Record<
        (typeof DIRECT)[number],
        Vector
      >),
      baseColor: scaled('baseColor', base),
      opacity: [opacity],
      metallic: scaled('metallic', packed?.slice(2)),
      roughness: scaled('roughness', packed?.slice(1)),
      emissive: scaled('emissive', this.map('emissiveMap', { isSrgb: true })?.color),
      occlusion: [shade ? mix(1, shade[0], read('occlusionStrength')[0]) : 1],
      height: [
        add(this.varies('bump') ? heightOf('bump') : 0, this.varies('displacement') ? lift : 0),
      ],
      lift: [lift],
      tangentNormal: tilt
        ? [tiltScale, tiltScale, 1].map((scale, at) => mul(sub(mul(tilt.color[at], 2), 1), scale))
        : [0, 0, 1],
      normalUv: tilt?.uv ?? [0, 0],
    };
    this.componentShaders = this.setting<string[]>('shaders').flatMap(
      (id) => evaluator.plan.items.get(id) ?? [],
    );
  }

  /** An input's value now; for one that varies, that of a default sample. */
  setting<T = number>(path: MaterialInput): T {
    const { placed, watched } = this;
    const { evaluator } = this.fields;
    if (!placed) return (path === 'shaders' ? [] : MATERIAL_INPUTS[path].initial) as T;
    for (const slot of slotsOf(placed, requirePort(placed.item, path))) {
      if (!watched.some((entry) => entry.slot === slot))
        watched.push({ slot, content: evaluator.readSlot(slot) });
    }
    return readChannels(evaluator, placed, [path])[path] as T;
  }

  /** Whether any setting that has been asked for has changed since this was last called. */
  haveSettingsChanged(): boolean {
    let hasChanged = false;
    for (const entry of this.watched) {
      const content = this.fields.evaluator.readSlot(entry.slot);
      hasChanged ||= content !== entry.content;
      entry.content = content;
    }
    return hasChanged;
  }

  isTimed(path: MaterialInput): boolean {
    const { placed } = this;
    return (
      placed !== undefined && this.fields.evaluator.isTimed(placed, requirePort(placed.item, path))
    );
  }

  /** Whether an input is, or can become, other than its default. */
  isUsed(path: MaterialInput): boolean {
    return (
      this.varies(path) ||
      this.isTimed(path) ||
      String(this.setting(path)) !== String(MATERIAL_INPUTS[path].initial)
    );
  }

  get alphaMode(): 'opaque' | 'mask' | 'blend' {
    const mode = this.setting<'auto' | 'opaque' | 'mask' | 'blend'>('alphaMode');
    return mode !== 'auto' ? mode : this.isUsed('opacity') ? 'blend' : 'opaque';
  }

  /** The components of the light, as samples that a back end supplies once it has lit the surface. */
  litComponents(): Components {
    return mapComponents((name) => this.fields.vector(`lit:${name}`, 'RGB'));
  }

  /** The sum of the components, once the component shaders have had their turns. */
  shade(components: Components, baseColor: Vector, shaders = this.componentShaders): Vector {
    return Object.values<Vector>(this.componentsAfter(components, baseColor, shaders)).reduce(
      addVectors,
    );
  }

  componentsAfter(
    components: Components,
    baseColor: Vector,
    shaders = this.componentShaders,
  ): Components {
    const { fields } = this;
    let lit: Record<string, Vector> = components;
    for (const placed of shaders) {
      const before = lit;
      const read = fields.reader(placed, (name) => {
        const [, component, part] = /^lit:(\w+)\.(.)$/.exec(name) ?? [];
        return before[component]?.['RGB'.indexOf(part)];
      });
      const ports = placed.layout.channels.filter(
        ({ role, spec }) => role === 'input' && spec.mayVary,
      );
      const inputs = Object.fromEntries(
        ports.map((port) => [
          port.path,
          hasComponents(port) ? read(port.path) : read(port.path)[0],
        ]),
      );
      const surface = { baseColor, facing: fields.sample('facing') };
      const changes =
        typeOf(placed.item)?.shader?.shade(inputs, before as Components, surface) ?? {};
      const blend = ([name, after]: [string, Vector]): [string, Vector] => [
        name,
        after.map((part, at) => mix(before[name][at], part, inputs.amount as Scalar)),
      ];
      lit = { ...before, ...Object.fromEntries(Object.entries<Vector>(changes).map(blend)) };
    }
    return mapComponents((name) => lit[name]);
  }

  private varies(path: MaterialInput): boolean {
    const { placed, fields } = this;
    const { plan } = fields.evaluator;
    return (
      !!placed &&
      requirePort(placed.item, path).leaves.some(({ index }) =>
        slotVaries(plan, plan.root[placed.base + index]),
      )
    );
  }

  private map(
    path: MaterialInput,
    options: Partial<ImageUse>,
  ): { color: Vector; uv: Vector } | undefined {
    const { placed, fields } = this;
    if (!placed?.item.links.has(path)) return undefined;
    const { root, producer } = fields.evaluator.plan;
    const slot = root[placed.base + requirePort(placed.item, path).index];
    // It may be linked to a channel of an assembly that nothing feeds.
    if (producer[slot] === NONE) return undefined;
    const image = fields.image(slot, options);
    const use = fields.images[image];
    this.maps.set(path, use);
    const isSecond = fields.uniform({ isTimed: false, read: () => use.read()?.uvSet ?? 0 });
    const uv = when(isSecond, fields.vector('uv1', 'XY'), fields.vector('uvw', 'XY'));
    return { color: texel(image, uv[0], uv[1]), uv };
  }
}

interface Traced {
  readonly shader: Shader;
  /** Those that the material and its component shaders depend on. */
  readonly samples: readonly string[];
}

const tracedIn = cached<Evaluator, Map<string | null, Traced>>(() => new Map());

/** What a material reads. It is shared, and so is not for building more expressions on. */
export function tracedMaterial(evaluator: Evaluator, material: Material): Traced {
  let traced = tracedIn(evaluator).get(material.item);
  if (!traced) {
    const shader = new Shader(evaluator, material);
    const { effects, cover, fields } = shader;
    const shaded = shader.shade(shader.litComponents(), effects.baseColor);
    const { samples } = fields.needsOf([...Object.values(effects).flat(), cover.kept, ...shaded]);
    traced = { shader, samples };
    tracedIn(evaluator).set(material.item, traced);
  }
  return traced;
}

export const samplesReadBy = (evaluator: Evaluator, material: Material): readonly string[] =>
  tracedMaterial(evaluator, material).samples;
