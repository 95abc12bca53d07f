// A replicator as a mesh that follows it.

import { InputError, quote } from '../../core/errors.ts';
import type { Address, Item } from '../../document/types.ts';
import { partsOf } from '../../geometry/bins.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { materialOfPart, type Material } from '../../kit/material.ts';
import { isA, requirePort } from '../../kit/registry.ts';
import { itemArgument } from '../arguments.ts';
import { defineCommand, type CommandContext } from '../define-command.ts';
import { isSteady } from '../drivers.ts';
import { read, setValues, sourcesFirst, wire, withInstances } from '../editing.ts';
import { Comparison } from '../keeping.ts';
import { addBeside } from '../layers.ts';

const SHARED = ['particles', 'size', 'align', 'sizeSpread', 'rotSpread', 'seed'];

/** A prototype and its descendants that are not hidden. */
function meshesUnder(context: CommandContext, id: string): Item[] {
  const branch = new Set([context.composed().find(id)]);
  for (const member of branch)
    for (const child of context.composed().childrenOf(member.id))
      if (isA(child, 'locator') && read<boolean>(context, child.id, 'visible')) branch.add(child);
  return [...branch].filter((item) => isA(item, 'mesh'));
}

/** Hides the replicator, but not its children or its instances. The mesh is shown whenever it would have been. */
function showInstead(context: CommandContext, replicator: Item, mesh: string): void {
  const { id } = replicator;
  const { store, composed } = context;
  Comparison.during(context, (comparison) => {
    const isPlain =
      ![...composed().childIds(id)].length &&
      read<boolean>(context, id, 'visible') &&
      isSteady(comparison.before, { item: id, channel: 'visible' });
    const path = isPlain ? 'visible' : 'visibility';
    if (!isPlain) wire(context, { item: id, channel: 'visible' }, mesh, 'visible');
    setValues(context, id, { [path]: isPlain ? false : 'off' });
    for (const other of sourcesFirst(store, withInstances(store, id)).slice(1))
      comparison.restore(other, requirePort(replicator, path));
  });
}

defineCommand({
  name: 'replicator.realize',
  label: 'Realize replicas',
  category: 'Geometry',
  help: "Adds a mesh with a replicator's copies as its own geometry, and hides the replicator. The mesh follows its settings, and has a tag for each material.",
  example: 'replicator.realize item:{copies}',
  args: { item: itemArgument('The replicator.') },
  run({ item }, context) {
    if (!isA(item, 'replicator'))
      throw new InputError(`${quote(item.name)} is a ${item.type}, and not a replicator`);
    const add = (
      type: string,
      name: string,
      links: Record<string, Address | undefined>,
      values = {},
    ): string => {
      const id = addBeside(context, type, name, item);
      for (const [path, source] of Object.entries(links))
        if (source) wire(context, source, id, path);
      setValues(context, id, values);
      return id;
    };
    const from = (id: string, channel = 'geometry'): Address => ({ item: id, channel });

    const materials = new Set<string>();
    /** Its surface, with each part tagged by the id of its material. */
    const labelled = ({ id }: Item): Address => {
      const shape = read<Geometry | null>(context, id, 'shape');
      const whole = read<Material | null>(context, id, 'material');
      const byPart = read<Material[]>(context, id, 'partMaterials');
      const tags = new Map(
        (shape ? partsOf(shape) : []).map((part) => [
          part.tag,
          materialOfPart(part, whole, byPart).item ?? '',
        ]),
      );
      // Naming no selection is all of it, so untagged polygons come first, and the others are found again by a copy of their tag.
      let source = from(id, 'surface');
      const kept = (tag: string): string => `was ${tag}`;
      for (const tag of tags.size > 1 ? tags.keys() : [])
        if (tag)
          source = from(
            add(
              'selectByRule',
              `${id} ${tag}`,
              { source },
              { rule: 'named', from: tag, set: kept(tag) },
            ),
          );
      for (const [tag, material] of [...tags].sort(([a], [b]) => a.length - b.length)) {
        source = from(
          add(
            'polygonTag',
            `${id} tag`,
            { source },
            { tag: material, selection: tag && tags.size > 1 ? kept(tag) : '' },
          ),
        );
        if (material) materials.add(material);
      }
      return source;
    };

    const copies = add(
      'realizeReplicas',
      `${item.id} copies`,
      Object.fromEntries(SHARED.map((path) => [path, from(item.id, path)])),
    );
    for (const id of read<string[]>(context, item.id, 'prototypes')) {
      const isPlaced = isA(context.composed().find(id), 'locator');
      const merge = add('merge', `${id} prototype`, {
        origin: isPlaced ? from(id, 'worldMatrix') : undefined,
      });
      for (const mesh of isPlaced ? meshesUnder(context, id) : [])
        wire(context, labelled(mesh), merge, 'sources');
      wire(context, from(merge), copies, 'prototypes');
    }
    const material = [...materials].reduce(
      (others: Address | undefined, id) =>
        from(
          add('materialMask', `${id} mask`, { tagged: from(id, 'material'), others }, { tag: id }),
          'material',
        ),
      undefined,
    );
    const mesh = add('mesh', `${item.id} mesh`, {
      geometry: from(copies),
      material,
      constraint: from(item.id, 'worldMatrix'),
    });
    showInstead(context, item, mesh);
    context.selection.ids = [mesh];
  },
});
