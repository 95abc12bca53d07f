// MTL files to material and image nodes. Colours are taken as linear, as Blender writes them.

import type { Source } from '../../scene/files/source.ts';
import { folderOf } from '../../scene/files/source.ts';
import { messageOf, quote, type Warn } from '../../core/errors.ts';
import type { ItemFile } from '../../document/schema.ts';
import { decodeText, splitLines } from '../../core/text.ts';
import { findName } from '../../core/names.ts';
import type { Port } from '../../kit/ports.ts';
import { requireType } from '../../kit/registry.ts';
import { addImage, findImage, sideFile } from '../common/model.ts';
import type { SceneBuilder } from '../common/scene-builder.ts';
import { parseMapStatement, plainPath } from './map-statement.ts';
import { isNormalMap } from './normal-map.ts';

interface Definition {
  /** The file that it is in, and what follows each of its keywords. */
  readonly library: string;
  readonly statements: Map<string, string>;
}

/** The inputs that a number or a colour goes to, where it is the same thing. */
export const PLAIN: Record<string, string> = {
  Kd: 'baseColor',
  Ke: 'emissive',
  d: 'opacity',
  Ni: 'ior',
  Pr: 'roughness',
  Pm: 'metallic',
  Pc: 'clearcoat',
  Pcr: 'clearcoatRoughness',
  Ps: 'sheen',
};
/** For each map: the image's output, and the input that it goes to. */
export const MAPS: Record<string, readonly [output: string, input: string]> = {
  map_Kd: ['texture', 'baseColorMap'],
  map_Ke: ['texture', 'emissiveMap'],
  norm: ['texture', 'normalMap'],
  map_Bump: ['value', 'bump'],
  bump: ['value', 'bump'],
  map_d: ['value', 'opacity'],
  map_Pr: ['value', 'roughness'],
  map_Pm: ['value', 'metallic'],
};
/** Phong's ambient light, highlight colour and model have no counterpart, and nearly every file has them. */
const KNOWN = new Set(
  [...Object.keys(PLAIN), ...Object.keys(MAPS), 'Ns', 'Tr', 'Ka', 'Ks', 'Tf', 'illum'].map((word) =>
    word.toLowerCase(),
  ),
);

/** The options that are followed, and those that only tune a renderer's filtering. */
const KNOWN_OPTIONS = ['s', 'o', 'clamp', 'bm', 'imfchan', 'blendu', 'blendv', 'boost', 'texres'];
/** The image's output for each letter of `-imfchan`. */
const OUTPUTS = new Map(Object.entries({ r: 'color.R', g: 'color.G', b: 'color.B', m: 'alpha' }));

/** Gives the function that finds the output channel for a material's name. */
export async function importMaterials(
  builder: SceneBuilder,
  source: Source,
  libraries: Iterable<string>,
  used: ReadonlySet<string>,
  warn: Warn,
): Promise<(name: string) => string> {
  const definitions = new Map<string, Definition>();
  let isComplete = true;
  for (const line of libraries) {
    // One line may name several files, and one name may have spaces.
    for (const library of line.split(/(?<=\.mtl"?)\s+/i).map(plainPath)) {
      try {
        parse(library, decodeText(await sideFile(source, library)), definitions);
      } catch (error) {
        isComplete = false;
        warn(`the materials of ${library} are left out: ${messageOf(error)}`);
      }
    }
  }

  const channels = new Map<string, string>();
  for (const name of used.size > 1 || !used.has('') ? used : []) {
    const item = builder.add('material', name || 'material');
    channels.set(name, `${item.id}:material`);
    const definition = definitions.get(name) ?? findName(definitions, name);
    if (definition) await define(builder, source, item, definition, warn);
    else if (name && isComplete)
      builder.omissions.add('no MTL file defines these materials, so they are plain', name);
  }
  return (name) => channels.get(name) as string;
}

function parse(library: string, text: string, definitions: Map<string, Definition>): void {
  let statements: Map<string, string> | undefined;
  for (const line of splitLines(text)) {
    const [, keyword, rest] = /^\s*([^\s#]\S*)\s*(.*)$/s.exec(line.trimEnd()) ?? [];
    if (keyword?.toLowerCase() === 'newmtl')
      definitions.set(rest, { library, statements: (statements = new Map()) });
    else if (keyword) statements?.set(keyword.toLowerCase(), rest);
  }
}

async function define(
  builder: SceneBuilder,
  source: Source,
  item: ItemFile,
  { library, statements }: Definition,
  warn: Warn,
): Promise<void> {
  const numbersOf = (keyword: string): number[] | undefined => {
    const text = statements.get(keyword.toLowerCase());
    const numbers = text?.replace(/#.*/, '').trim().split(/\s+/).map(Number);
    if (!numbers || numbers.every(Number.isFinite)) return numbers?.map((x) => Math.max(x, 0));
    warn(
      `${library}: material ${quote(item.id)}: ${keyword} ${quote(text ?? '')} is not numbers, and is left out`,
    );
    return undefined;
  };
  const shine = numbersOf('Ns')?.[0];
  const clearness = numbersOf('Tr')?.[0];
  if (shine !== undefined)
    builder.set(item, { roughness: 1 - Math.sqrt(Math.min(shine, 1000) / 1000) });
  // Some programs write Tr 1 for opaque, and no author wants a material that is wholly invisible.
  if (clearness !== undefined && clearness < 1 && !statements.has('d'))
    builder.set(item, { opacity: 1 - clearness });
  for (const [keyword, input] of Object.entries(PLAIN)) {
    const numbers = numbersOf(keyword);
    const { leaves, spec } = requireType('material').layout.ports.get(input) as Port;
    const values =
      numbers &&
      leaves.map((_, part) =>
        Math.min(
          Math.max(numbers[part] ?? numbers[0], spec.range?.[0] ?? 0),
          spec.range?.[1] ?? Infinity,
        ),
      );
    if (values) builder.set(item, { [input]: values.length > 1 ? values : values[0] });
  }
  for (const keyword of statements.keys())
    if (!KNOWN.has(keyword))
      builder.omissions.add('these statements of materials are left out', keyword);
  await addMaps(builder, source, item, { library, statements }, warn);
}

async function addMaps(
  builder: SceneBuilder,
  source: Source,
  item: ItemFile,
  { library, statements }: Definition,
  warn: Warn,
): Promise<void> {
  /** The path of the image that each input has. */
  const paths = new Map<string, string>();
  for (const [keyword, usual] of Object.entries(MAPS)) {
    const text = statements.get(keyword.toLowerCase());
    if (!text) continue;
    const { paths: names, options } = parseMapStatement(text);
    const file = await findImage(
      source,
      names.map((name) => folderOf(library) + name),
      warn,
    );
    if (!file) continue;
    const isNormals =
      usual[1] === 'bump' && !options.has('imfchan') && (await isNormalMap(file.path, file.bytes));
    const [output, input] = isNormals ? MAPS.norm : usual;
    if (paths.has(input)) {
      if (paths.get(input) !== file.path)
        builder.omissions.add('a second image for one input is left out', file.path);
      continue;
    }
    paths.set(input, file.path);
    for (const name of options.keys())
      if (!KNOWN_OPTIONS.includes(name))
        builder.omissions.add('these options of images are left out', `-${name}`);

    const image = addImage(builder, file);
    const numbersOf = (name: string): number[] => options.get(name)?.map(Number) ?? [];
    const [scaleU = 1, scaleV = 1] = numbersOf('s');
    const [shiftU = 0, shiftV = 0] = numbersOf('o');
    const wrap = options.get('clamp')?.[0] === 'on' ? 'edge' : 'repeat';
    builder.set(image, {
      scale: [scaleU, scaleV],
      offset: [shiftU, 1 - scaleV - shiftV],
      wrapU: wrap,
      wrapV: wrap,
    });
    if (output === 'value') builder.set(image, { colorSpace: 'linear' });
    const isOwnAlpha = keyword === 'map_d' && paths.get('baseColorMap') === file.path;
    const chosen = output === 'value' ? OUTPUTS.get(options.get('imfchan')?.[0] ?? '') : undefined;
    builder.link(item, input, [`${image.id}:${chosen ?? (isOwnAlpha ? 'alpha' : output)}`]);
    if (isOwnAlpha) builder.set(item, { alphaMode: 'blend' });
    if (keyword === 'map_Kd' && !statements.has('kd')) builder.set(item, { baseColor: [1, 1, 1] });
    if (keyword === 'map_Ke' && !item.values?.emissive) builder.set(item, { emissive: [1, 1, 1] });
    const [strength = 1] = numbersOf('bm');
    if (input === 'bump') builder.set(item, { bumpDepth: 0.02 * strength });
    if (input === 'normalMap') builder.set(item, { normalScale: strength });
  }
}
