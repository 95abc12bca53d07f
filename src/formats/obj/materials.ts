// MTL files to material and image nodes. Colours are taken as linear, as Blender writes them.

import type { Source } from '../../commands/source.ts';
import { baseName } from '../../commands/source.ts';
import { messageOf, quote, type Warn } from '../../document/errors.ts';
import type { ItemFile } from '../../document/schema.ts';
import { decodeText, splitLines } from '../../document/text.ts';
import { findName } from '../../kit/names.ts';
import type { Port } from '../../kit/ports.ts';
import { requireType } from '../../kit/registry.ts';
import { addImage, sideFile } from '../common/model.ts';
import type { SceneBuilder } from '../common/scene-builder.ts';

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
    for (const library of line
      .split(/(?<=\.mtl"?)\s+/i)
      .map((name) => name.replace(/^"|"$/g, ''))) {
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
    return void warn(
      `${library}: material ${quote(item.id)}: ${keyword} ${quote(text ?? '')} is not numbers, and is left out`,
    );
  };
  const [[shine] = [], [clearness] = []] = [numbersOf('Ns'), numbersOf('Tr')];
  if (shine !== undefined)
    builder.set(item, { roughness: 1 - Math.sqrt(Math.min(shine, 1000) / 1000) });
  // Some programs write 1 for opaque, and none means a material that cannot be seen.
  if (clearness < 1 && !statements.has('d')) builder.set(item, { opacity: 1 - clearness });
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

  const images = new Map<string, ItemFile | undefined>();
  for (const [keyword, [output, input]] of Object.entries(MAPS)) {
    const text = statements.get(keyword.toLowerCase());
    if (!text) continue;
    const { path, options } = splitOptions(text);
    const image = await addImage(
      builder,
      source,
      library.slice(0, -baseName(library).length) + path,
      warn,
    );
    images.set(keyword, image);
    if (!image) continue;
    const [[scaleU = 1, scaleV = 1], [shiftU = 0, shiftV = 0]] = ['s', 'o'].map(
      (name) => options.get(name)?.map(Number) ?? [],
    );
    const wrap = options.get('clamp')?.[0] === 'on' ? 'edge' : 'repeat';
    builder.set(image, {
      scale: [scaleU, scaleV],
      offset: [shiftU, 1 - scaleV - shiftV],
      wrapU: wrap,
      wrapV: wrap,
    });
    if (output === 'value') builder.set(image, { colorSpace: 'linear' });
    const isOwnAlpha =
      keyword === 'map_d' && images.get('map_Kd')?.values?.file === image.values?.file;
    builder.link(item, input, [`${image.id}:${isOwnAlpha ? 'alpha' : output}`]);
    if (isOwnAlpha) builder.set(item, { alphaMode: 'blend' });
    if (keyword === 'map_Kd' && !statements.has('kd')) builder.set(item, { baseColor: [1, 1, 1] });
    if (keyword === 'map_Ke' && !item.values?.emissive) builder.set(item, { emissive: [1, 1, 1] });
    if (input === 'bump' && options.has('bm'))
      builder.set(item, { bumpDepth: 0.02 * Number(options.get('bm')?.[0] ?? 1) });
  }
}

/** Options come before the file's name, which may have spaces. */
function splitOptions(text: string): { path: string; options: Map<string, string[]> } {
  const options = new Map<string, string[]>();
  const option = /^-([a-z]+)((?:\s+(?:on|off|[rgbmlz]|-?(?:\d*\.)?\d+)(?=\s))+)\s+/i;
  let path = text;
  for (let match; (match = option.exec(path)); path = path.slice(match[0].length))
    options.set(match[1].toLowerCase(), match[2].trim().toLowerCase().split(/\s+/));
  return { path: path.replace(/^"|"$/g, ''), options };
}
