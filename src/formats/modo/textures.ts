// Texture layers: their images and projections, and the chain that lays them over a material's inputs.

import { baseName, type Source } from '../../scene/files/source.ts';
import { imageType } from '../../media/images/texture.ts';
import { sideFile } from '../common/model.ts';
import type { ModoItem } from './item.ts';
import type { Node } from './node.ts';
import type { Translation } from './translation.ts';

interface Effect {
  readonly input: string;
  /** For a colour: the channels of the material that it replaces, and is multiplied by. */
  readonly color?: readonly [color: string, amount: string, usual: number];
}

const EFFECTS = new Map<string, Effect>([
  ['diffColor', { input: 'baseColor', color: ['diffCol', 'diffAmt', 0.8] }],
  ['lumiColor', { input: 'emissive', color: ['lumiCol', 'radiance', 0] }],
  ...Object.entries({
    ...{ rough: 'roughness', metallic: 'metallic', tranAmount: 'transmission' },
    ...{ coatAmount: 'clearcoat', bump: 'bump', displace: 'displacement', stencil: 'stencil' },
  }).map(([effect, input]): [string, Effect] => [effect, { input }]),
]);
const TILES = new Map([
  ['mirror', 'mirror'],
  ['edge', 'edge'],
  ['reset', 'edge'],
]);
/** The rotations from our projection, whose axis is Z or Y, to each of Modo's axes. */
const QUARTER = Math.PI / 2;
const TURNS = {
  planar: [[0, QUARTER, 0], [-QUARTER, 0, 0], undefined],
  round: [[0, 0, -QUARTER], undefined, [QUARTER, 0, 0]],
};

const targetOf = (layer: ModoItem, type: string): ModoItem | undefined =>
  layer.targets('shadeLoc').find((item) => item.type === type);
const effectOf = (layer: ModoItem): string => layer.text('effect') || 'diffColor';

/** A missing file keeps its name, so that it can be relinked. One of a kind that we do not read is left out. */
export async function addImages(translation: Translation, source: Source): Promise<void> {
  const paths = new Map<string, string | undefined>();
  for (const [item, node] of translation.live('imageMap')) {
    const path =
      targetOf(item, 'videoStill')
        ?.text('filename')
        .replace(/^\w{2,}:/, '') ?? '';
    if (!paths.has(path)) {
      const bytes = await sideFile(source, path).catch(() => undefined);
      const isWanted = /\.(png|jpe?g|webp|hdr|exr)$/i.test(path);
      const kept =
        bytes && imageType(bytes) ? translation.builder.addAsset(path, bytes) : undefined;
      paths.set(path, kept ?? (!bytes && isWanted ? baseName(path) : undefined));
    }
    const isColor = /Color$/.test(effectOf(item));
    node.set({ file: paths.get(path), colorSpace: isColor ? 'srgb' : 'linear' });
    if (!paths.get(path))
      translation.report.leaveOut(
        item,
        'images that are not PNG, JPEG, WebP, HDR or EXR are left out',
        path || item.label,
      );
  }
}

export function addProjections(translation: Translation): void {
  for (const [item, node] of translation.live('txtrLocator')) {
    const type = item.text('projType', 'solid');
    const turns = type === 'planar' ? TURNS.planar : /cylin|spher/.test(type) ? TURNS.round : [];
    const rot = turns[item.number('projAxis', 'xyz'.indexOf(item.text('projAxis', 'z')))];
    node.set({ projection: 'solid' });
    if (!rot) continue;
    const turn = translation.helper(node, 'matrixFromParts', 'axis').set({ rot });
    node.prepend('preTransforms', turn.at('output'));
  }
}

function project(
  translation: Translation,
  layer: ModoItem,
  node: Node,
  uvs: readonly string[],
): void {
  const locator = targetOf(layer, 'txtrLocator');
  const placing = locator && translation.nodes.get(locator);
  if (!locator || !placing || !node.find('point') || node.links.has('point')) return;
  if (layer.type !== 'imageMap') return void node.link('point', placing.at('point'));
  const [wrapU, wrapV] = ['tileU', 'tileV'].map((name) => TILES.get(locator.text(name)));
  node.set({ wrapU, wrapV });
  if (locator.text('projType') !== 'uv') return void node.link('point', placing.at('point'));
  const scale = ['wrapU', 'wrapV'].map((name) => locator.number(name, 1));
  const uvSet = Math.max(uvs.indexOf(locator.text('uvMap')), 0);
  if (uvSet > 1) translation.report.approximate(layer, 'an image on a third UV map uses the first');
  // Our V runs down from the top.
  node.set({ scale, offset: [0, 1 - scale[1]], uvSet: uvSet > 1 ? 0 : uvSet });
}

/** `layers` are from the bottom, and `uvs` names the UV maps of the first mesh that shows them. */
export function addTextures(
  translation: Translation,
  material: Node,
  base: ModoItem | undefined,
  layers: readonly ModoItem[],
  uvs: readonly string[],
): void {
  const tops = new Map<Effect, string>();
  for (const layer of layers) {
    const node = translation.nodes.get(layer);
    const isEmpty = layer.type === 'imageMap' && !node?.values.has('file');
    if (!node?.find('color') || translation.placeholders.has(layer) || isEmpty) continue;
    project(translation, layer, node, uvs);
    const effect = EFFECTS.get(effectOf(layer));
    if (effect) tops.set(effect, lay(translation, material, base, effect, layer, tops.get(effect)));
    else if (effectOf(layer) === 'normal' && node.find('texture')?.role === 'output')
      material.links.set('normalMap', [node.at('texture')]);
    else
      translation.report.leaveOut(
        layer,
        `textures with the effect ${effectOf(layer)} are not used`,
      );
  }
  for (const [{ input, color }, top] of tops) {
    const amount = color && base ? base.number(color[1], color[2]) : 1;
    const scaled = (): Node =>
      translation.helper(material, 'vectorByScalar', 'amount').set({ amount }).link('vector', top);
    material.link(input, amount === 1 ? top : scaled().at('output'));
  }
}

/** Gives the channel that holds the result so far. A layer that hides all below it needs no node. */
function lay(
  translation: Translation,
  material: Node,
  base: ModoItem | undefined,
  { input, color }: Effect,
  layer: ModoItem,
  below: string | undefined,
): string {
  const node = translation.nodes.get(layer) as Node;
  const output = color ? 'color' : 'value';
  if (layer.type === 'constant' && !color) {
    const grey = layer.number('value', 1);
    for (const part of 'RGB') layer.setup.set(`color.${part}`, { value: grey });
    node.set({ texture: [grey, grey, grey] });
  }
  const switches = ['blend', 'opacity', 'invert'];
  const isPlain = layer.text('blend', 'normal') === 'normal' && layer.number('opacity', 1) === 1;
  if (isPlain && !layer.number('invert') && !switches.some((name) => layer.isLive(name)))
    return node.at(output);
  const mixer = translation.helper(material, 'layer', layer.label).link('texture', node.at(output));
  for (const name of switches) {
    const first = translation.slotOf(layer, name);
    if (first) mixer.link(name, first.node.at(first.port.path));
    else translation.bind(layer, name, mixer, { to: name });
  }
  if (below) mixer.link('below', below);
  else if (color) mixer.set({ below: base?.vector(color[0], 'RGB', 1) ?? [1, 1, 1] });
  else if (material.source) mixer.link('below', material.source.at(input));
  return mixer.at(output);
}
