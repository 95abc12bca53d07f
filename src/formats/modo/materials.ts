// The shader tree, worked out for each kind of polygon: the topmost material that reaches it, and
// the textures above that.

import { countOf, type Geometry } from '../../geometry/geometry.ts';
import { findMap, MATERIAL, withMap } from '../../geometry/maps.ts';
import type { ModoItem } from './item.ts';
import type { Node } from './node.ts';
import { DEFAULT_TAG } from './parse-mesh.ts';
import { addTextures } from './textures.ts';
import type { Translation } from './translation.ts';

interface Entry {
  readonly layer: ModoItem;
  /** The masks that it lies in. */
  readonly masks: readonly ModoItem[];
}

interface Assignment {
  /** Its material tags are split where a mask goes by parts or sets. */
  readonly geometry: Geometry;
  /** A material for each of those tags. */
  readonly outputs: string[];
  /** Faces that meet at less than this are smooth. */
  readonly angle: number;
}

const USUAL_ANGLE = (40 * Math.PI) / 180;
const NOT_LAYERS = /^(defaultShader|renderOutput)$/;

export class Materials {
  /** The layers of the shader tree, from the bottom. */
  private readonly entries: Entry[] = [];
  private readonly made = new Map<string, Node>();

  constructor(private readonly translation: Translation) {
    const root = translation.file.items.find(({ type }) => type === 'polyRender');
    const waiting: Entry[] = root ? [{ layer: root, masks: [] }] : [];
    const seen = new Set<ModoItem>();
    for (let entry = waiting.pop(); entry; entry = waiting.pop()) {
      const { layer } = entry;
      if (seen.size === seen.add(layer).size || !layer.number('enable', 1)) continue;
      const isMask = layer.type === 'mask';
      if (
        isMask &&
        (layer.number('opacity', 1) !== 1 || layer.text('blend', 'normal') !== 'normal')
      )
        translation.report.approximate(layer, 'a mask covers all that is under it');
      if (!isMask && layer !== root) {
        if (!NOT_LAYERS.test(layer.type)) this.entries.push(entry);
        continue;
      }
      const masks = isMask ? [...entry.masks, layer] : [];
      for (const inner of layer.sources('parent').reverse()) waiting.push({ layer: inner, masks });
    }
  }

  assign(mesh: ModoItem, geometry: Geometry): Assignment {
    const lineage = [mesh, ...mesh.ancestors()];
    const reaches = (mask: ModoItem): boolean => {
      const items = mask.targets('shadeLoc');
      return !items.length || items.some((item) => lineage.includes(item));
    };
    const entries = this.entries.filter(({ masks }) => masks.every(reaches));
    const masks = [...new Set(entries.flatMap((entry) => entry.masks))];
    const finer = masks.flatMap((mask) => {
      const test = finerTest(mask, geometry);
      return test ? [{ mask, test }] : [];
    });

    const tag = findMap(geometry, 'tag', MATERIAL);
    const values = new Float32Array(countOf(geometry, 'polygon'));
    const numbers = new Map<string, number>();
    const labels = [] as string[];
    const stacks = [] as ModoItem[][];
    for (let polygon = 0; polygon < values.length; polygon++) {
      const own = tag?.labels?.[tag.values[polygon]] ?? DEFAULT_TAG;
      const within = finer.filter(({ test }) => test(polygon)).map(({ mask }) => mask);
      const label = within.length
        ? `${own} (${within.map((mask) => mask.text('ptag')).join(', ')})`
        : own;
      if (!numbers.has(label)) {
        const fits = (mask: ModoItem): boolean =>
          within.includes(mask) ||
          isOpen(mask) ||
          (kindOf(mask) === 'material' && mask.text('ptag') === own);
        const layers = entries.flatMap((entry) => (entry.masks.every(fits) ? entry.layer : []));
        const top = layers.findLastIndex(({ type }) => type === 'advancedMaterial');
        numbers.set(label, labels.push(label) - 1);
        stacks.push(layers.slice(Math.max(top, 0)));
      }
      values[polygon] = numbers.get(label) as number;
    }

    const base = stacks[0]?.[0];
    const uvs = geometry.maps.flatMap(({ kind, name }) => (kind === 'uv' ? name : []));
    return {
      geometry: withMap(geometry, {
        kind: 'tag',
        name: MATERIAL,
        domain: 'polygon',
        values,
        labels,
      }),
      outputs: stacks.some(({ length }) => length)
        ? stacks.map((stack, at) => this.materialOf(stack, labels[at], mesh, uvs).at('material'))
        : [],
      angle:
        base?.number('smooth', 1) === 0 ? 0 : (base?.number('smAngle', USUAL_ANGLE) ?? USUAL_ANGLE),
    };
  }

  /** A material with textures over it is an instance of it, so that it still follows its source. */
  private materialOf(stack: ModoItem[], label: string, mesh: ModoItem, uvs: string[]): Node {
    const { translation } = this;
    const base = stack[0]?.type === 'advancedMaterial' ? stack[0] : undefined;
    const source = base && translation.nodes.get(base);
    const textures = stack.slice(base ? 1 : 0);
    if (source && !textures.length) return source;
    const key = stack.map(({ reference }) => reference).join();
    let node = this.made.get(key);
    if (!node) {
      node = translation.make('material', `${label} material`, translation.nodes.get(mesh));
      node.source = source;
      addTextures(translation, node, base, textures, uvs);
      this.made.set(key, node);
    }
    return node;
  }
}

const isOpen = (mask: ModoItem): boolean => /^(\(all\))?$/.test(mask.text('ptag'));

function kindOf(mask: ModoItem): 'material' | 'part' | 'set' {
  const type = mask.text('ptyp');
  return /^part$/i.test(type) ? 'part' : /set|pick/i.test(type) ? 'set' : 'material';
}

/** For a mask that goes by a part or a selection set of this mesh: whether a polygon is in it. */
function finerTest(mask: ModoItem, geometry: Geometry): ((polygon: number) => boolean) | undefined {
  const kind = kindOf(mask);
  const wanted = mask.text('ptag');
  if (kind === 'material' || isOpen(mask)) return undefined;
  const map =
    kind === 'part'
      ? findMap(geometry, 'tag', 'part')
      : geometry.maps.find(
          (own) =>
            own.kind === 'set' &&
            own.domain === 'polygon' &&
            [wanted, `${wanted} polygons`].includes(own.name),
        );
  const value = map?.labels ? map.labels.indexOf(wanted) : 1;
  return map && ((polygon) => map.values[polygon] === value);
}
