// Reports what an item holds that this Rigwire cannot use. It stays in the document, and is saved.

import { quote } from '../../core/errors.ts';
import { isChannelType } from '../../kit/channel-types.ts';
import { packages } from '../../kit/packages.ts';
import { isWritable, keyPorts } from '../../kit/ports.ts';
import { typeOf } from '../../kit/registry.ts';
import { report, type PlacedItem, type SlotGraph } from './graph.ts';

export function checkItems(graph: SlotGraph): void {
  for (const placed of graph.items.values()) {
    const { item, layout } = placed;
    if (typeOf(item)) checkChannels(graph, placed);
    else warn(graph, placed, null, `the type ${quote(item.type)} is not known`);

    for (const { name, type } of item.userChannels) {
      if (layout.ports.get(name)?.role === 'user') continue;
      const cause = isChannelType(type) ? '' : ', since that type is not known';
      warn(graph, placed, name, `this user channel of type ${quote(type)} cannot be made${cause}`);
    }
    for (const name of item.packages ?? []) {
      if (!packages().has(name))
        warn(graph, placed, null, `the package ${quote(name)} is not known`);
    }
    if (item.source !== undefined && !graph.items.has(item.source)) {
      report(
        graph,
        'warning',
        placed,
        null,
        `its source ${quote(item.source)} is not in the scene, so only what is set here counts`,
      );
    }
    if (item.origin !== undefined && !item.base) {
      report(
        graph,
        'warning',
        placed,
        null,
        'the referenced scene lacks it, so only what is set here counts',
      );
    }
    if (item.parent !== undefined && !graph.items.has(item.parent)) {
      warn(graph, placed, null, `the parent ${quote(item.parent)} is not in the scene`);
    }
  }
}

function checkChannels(graph: SlotGraph, placed: PlacedItem): void {
  const { item, layout } = placed;
  for (const path of item.values.keys()) {
    const port = layout.ports.get(path);
    if (port && port.whole === port && isWritable(port)) continue;
    warn(graph, placed, path, `${item.type} has no input ${quote(path)} to take this value`);
  }
  for (const path of item.keys.keys()) {
    const port = layout.ports.get(path);
    if (port && isWritable(port) && keyPorts(port)[0] === port) continue;
    warn(graph, placed, path, `${item.type} has no input ${quote(path)} to take these keys`);
  }
  for (const path of item.links.keys()) {
    if (layout.ports.has(path)) continue;
    warn(graph, placed, path, `${item.type} has no input ${quote(path)} to take this link`);
  }
}

function warn(graph: SlotGraph, placed: PlacedItem, channel: string | null, cause: string): void {
  report(graph, 'warning', placed, channel, `${cause}; its data is kept, and has no effect`);
}
