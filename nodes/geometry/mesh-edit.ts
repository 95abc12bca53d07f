import { channel, defineNode } from 'rigwire/kit';
import { applyEdits, editsFit, readEdits } from '../../src/api/internal.ts';
import { operation, source } from './operation.ts';

defineNode({
  ...operation,
  type: 'meshEdit',
  label: 'Mesh edits',
  help: "What has been moved, tagged and weighted by hand. It fits only while its source's points and polygons stay the same in number.",
  isUnlisted: true,
  inputs: {
    source,
    edits: channel.string('The `mesh.` commands write it.', { fixed: true, tucked: true }),
    enable: channel.boolean('Off passes the source on as it is.', { default: true }),
    item: channel.item('The item itself.', { follows: 'item', internal: true }),
  },
  evaluate({ source, edits, enable, item }) {
    if (!source || !edits || !enable) return { geometry: source };
    const list = readEdits(edits);
    if (editsFit(list, source)) return { geometry: applyEdits(source, list) };
    const message = `its edits are for ${list.points} points and ${list.polygons} polygons, so they are left out until its source has those again`;
    return {
      geometry: {
        ...source,
        problems: [...(source.problems ?? []), { item: item ?? '', message }],
      },
    };
  },
});
