// Writes Modo's files from the format's description, sharing nothing with the reader.

import { open } from './scenes.js';

const sized = (size, write) => (value) => {
  const view = new DataView(new ArrayBuffer(size));
  view[write](0, value);
  return [...new Uint8Array(view.buffer)];
};
export const [u2, u4, f4] = [sized(2, 'setUint16'), sized(4, 'setInt32'), sized(4, 'setFloat32')];
const vx = (index) => (index < 0xff00 ? u2(index) : u4(index | 0xff000000));
const even = (bytes) => (bytes.length % 2 ? [...bytes, 0] : bytes);
const id = (tag) => [...tag.padEnd(4)].map((letter) => letter.charCodeAt(0));
/** A list of bytes stands for a text in another encoding. */
export const s0 = (text) =>
  even([...(Array.isArray(text) ? text : new TextEncoder().encode(text)), 0]);

const wrap =
  (length) =>
  (tag, ...parts) => {
    const body = parts.flat(Infinity);
    return [id(tag), length(body.length), even(body)].flat();
  };
export const [chunk, sub] = [wrap(u4), wrap(u2)];

/** A whole number, where a plain number is a float. */
export const int = (value) => ({ int: value });
const typed = (value) =>
  typeof value === 'string'
    ? [3, s0(value)]
    : value.int === undefined
      ? [2, f4(value)]
      : [1, u4(value.int)];

/** Each key is `{ time, value, slope, reach, type, out }`, where `out` is a broken side with its `breaks`. */
function envelope(index, { keys, before = 1, after = 1 }) {
  const side = ({ type = 0, slope = 0, reach = 0, value = 0 }) => [
    u2(type),
    u2(0),
    f4(slope),
    f4(reach),
    f4(value),
  ];
  const parts = keys.map((key) =>
    key.value.int === undefined
      ? [
          sub('KEY', f4(key.time), f4(key.value)),
          sub('TANI', side(key)),
          sub('TANO', u4(key.out?.breaks ?? 0), side(key.out ?? {})),
        ]
      : sub('IKEY', f4(key.time), u4(key.value.int)),
  );
  return chunk('ENVL', vx(index), u4(0), sub('PRE', u2(before)), sub('POST', u2(after)), parts);
}

/**
 * Points and morphs are given as Modo shows them, and polygons counterclockwise. `polygons` is by kind,
 * and each map is `[chunk, type, name, entries]`, an entry being `[indexes, numbers]`.
 */
function layer(reference, { points, polygons = {}, maps = [], tags = {}, levels = 2 }, labels) {
  const mirrored = ([x, y, z]) => [x, y, -z].map(f4);
  const mapChunk = ([tag, type, name, entries]) =>
    chunk(
      tag,
      id(type),
      u2(entries[0]?.[1].length ?? 1),
      s0(name),
      entries.map(([at, numbers]) => [
        [at].flat().map(vx),
        /MORF|SPOT/.test(type) ? mirrored(numbers) : numbers.map(f4),
      ]),
    );
  const polygon = (kind) => (own) => [
    u2(own.length),
    /LINE|HCRV|BCRV/.test(kind) ? u4(0) : [],
    (/FACE|SUBD|PSUB/.test(kind) ? [own[0], ...own.slice(1).reverse()] : own).map(vx),
  ];
  const numberOf = (label) =>
    labels.includes(label) ? labels.indexOf(label) : labels.push(label) - 1;
  return [
    chunk(
      'LAYR',
      new Array(16).fill(0),
      s0('layer'),
      u2(-1),
      f4(levels),
      new Array(40).fill(0),
      u4(reference),
    ),
    chunk('PNTS', points.map(mirrored)),
    maps.filter(([tag]) => tag === 'VMAP').map(mapChunk),
    Object.entries(polygons).map(([kind, all]) => chunk('POLS', id(kind), all.map(polygon(kind)))),
    maps.filter(([tag]) => tag !== 'VMAP').map(mapChunk),
    Object.entries(tags).map(([type, all]) =>
      chunk(
        'PTAG',
        id(type),
        all.map((label, at) => (label ? [vx(at), u2(numberOf(label))] : [])),
      ),
    ),
  ];
}

/**
 * `items` is by a key, which is also the name unless one is given. An item has a `type`, and perhaps `values`,
 * `links` as `[graph, key, rank]`, `user` channels, `tags`, a `mesh`, and `pos`, `rot` and `scl` for the usual stack.
 * `wires` are `'a:x > b:y'`, and `actions` give `'item:channel'` a value or `{ keys }`.
 */
export function modoFile({
  items,
  wires = [],
  actions = {},
  active,
  kind = 'LXOB',
  encoding = 2,
  more = [],
}) {
  const all = new Map(Object.entries(items));
  for (const [key, item] of [...all]) {
    ['scl', 'rot', 'pos'].forEach((channel, rank) => {
      if (!Object.hasOwn(item, channel)) return;
      const parts = item[channel].map((x, axis) => [`${channel}.${'XYZ'[axis]}`, x]);
      all.set(`${key}.${channel}`, {
        type: ['scale', 'rotation', 'translation'][rank],
        name: '',
        values: { type: 'core', ...Object.fromEntries(parts) },
        links: [['xfrmCore', key, 10 * (rank + 1)]],
      });
    });
  }
  const keys = [...all.keys()];
  const referenceOf = (key) => (keys.includes(key) ? keys.indexOf(key) : 9999);
  const split = (address) => [
    address.slice(0, address.lastIndexOf(':')),
    address.split(':').at(-1),
  ];
  const [names, labels, envelopes] = [['unknown'], [], []];
  const nameAt = (name) => vx(names.includes(name) ? names.indexOf(name) : names.push(name) - 1);
  const ends = wires.map((wire) => wire.split(' > '));

  const itemChunk = ([
    key,
    { type, name = key, values = {}, links = [], user = [], tags = {}, extra = [] },
  ]) =>
    chunk(
      'ITEM',
      s0(type),
      s0(name),
      u4(referenceOf(key)),
      user.map(({ name, type, mode = 0, initial = 0, hints = {} }) =>
        sub(
          'UCHN',
          s0(name),
          s0(type),
          u4(mode),
          u4(0),
          u4(initial),
          f4(initial),
          u2(Object.keys(hints).length),
          Object.entries(hints).map(([hint, number]) => [s0(hint), u4(number)]),
        ),
      ),
      Object.entries(values).map(([channel, value]) => {
        const [code, bytes] = typed(value);
        return sub(
          ...(kind === 'LXOB' ? ['CHAN', nameAt(channel)] : ['CHNL', s0(channel)]),
          u2(code),
          bytes,
        );
      }),
      links.map(([graph, target, rank = 0]) =>
        sub('LINK', s0(graph), u4(referenceOf(target)), u4(rank)),
      ),
      ends.flatMap(([from, to], at) => {
        const rank = ends.slice(0, at).filter(([, other]) => other === to).length;
        const [[source, output], [target, input]] = [split(from), split(to)];
        return source === key
          ? sub(
              'CLNK',
              s0('chanLinks'),
              s0(output),
              u4(referenceOf(target)),
              s0(input),
              u4(0),
              u4(rank),
            )
          : [];
      }),
      Object.entries(tags).map(([tag, text]) => sub('ITAG', id(tag), s0(text))),
      sub('UNIQ', s0(key)),
      extra,
    );
  const actionChunk = ([name, settings], index) =>
    chunk(
      'ACTN',
      s0(name),
      s0(/^(setup|edit)$/.test(name) ? name : 'scene'),
      u4(index),
      name === 'edit' && active ? sub('PRNT', u4(Object.keys(actions).indexOf(active))) : [],
      Object.entries(settings).map(([address, setting]) => {
        const [key, channel] = split(address);
        const at = setting.keys ? envelopes.push(envelope(envelopes.length, setting)) - 1 : 0;
        const [code, bytes] = typed(setting.keys?.[0].value ?? setting);
        return [
          sub('ITEM', u4(referenceOf(key))),
          setting.isGradient
            ? sub('GRAD', nameAt(channel), vx(at), u4(0))
            : sub('CHAN', nameAt(channel), u2(code + (setting.keys ? 16 : 0)), vx(at), bytes),
        ];
      }),
    );
  const layers = [...all].flatMap(([key, { mesh }]) =>
    mesh ? layer(referenceOf(key), mesh, labels) : [],
  );
  const body = [[...all].map(itemChunk), Object.entries(actions).map(actionChunk)];
  return Uint8Array.from(
    chunk(
      'FORM',
      id(kind),
      chunk('ENCO', u4(encoding)),
      chunk('TAGS', labels.map(s0)),
      chunk('CHNM', u4(names.length), names.map(s0)),
      layers,
      body[0],
      envelopes,
      body[1],
      more,
    ),
  );
}

export async function openModo(description) {
  const scene = await open(modoFile(description));
  return Object.assign(scene, { get: (address) => scene.channel(address).get() });
}

/** From the origin to 1 along each axis. */
export const BOX = {
  points: [0, 1, 2, 3, 4, 5, 6, 7].map((at) => [at & 1, (at >> 1) & 1, at >> 2]),
  faces: [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
  ],
};
