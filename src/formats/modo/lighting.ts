// The colours of lights, and the environment: both come from materials that are their children.

import type { ModoItem } from './item.ts';
import type { Translation } from './translation.ts';

const childrenOf = (item: ModoItem, type: string): ModoItem[] =>
  item.sources('parent').filter((child) => child.type === type && child.number('enable', 1));

export function addLighting(translation: Translation): void {
  const { nodes, report } = translation;
  for (const [item, node] of [...nodes]) {
    for (const material of item.sources('parent')) {
      if (material.type !== 'lightMaterial' || nodes.has(material)) continue;
      nodes.set(material, node);
      for (const part of node.find('color.R') ? 'RGB' : '')
        translation.bind(material, `lightCol.${part}`, node, { to: `color.${part}` });
    }
  }
  for (const [item, node] of translation.live('environment')) {
    const images = childrenOf(item, 'imageMap').flatMap((layer) => nodes.get(layer) ?? []);
    const image = images.findLast(({ values }) => values.has('file'));
    if (image) node.link('images', image.at('texture'));
    const material = childrenOf(item, 'envMaterial').at(-1);
    if (!material) continue;
    const [zenith, sky, ground, nadir] = ['zen', 'sky', 'gnd', 'nad'].map((name) =>
      material.vector(`${name}Color`, 'RGB', 0.5),
    );
    const type = material.text('type', 'grad4');
    if (type === 'constant') {
      node.set({ color: zenith });
      continue;
    }
    const [above, below] = type === 'grad2' ? [zenith, nadir] : [sky, ground];
    node.set({ kind: 'gradient', zenith, nadir, color: above.map((x, at) => (x + below[at]) / 2) });
    report.approximate(material, 'a sky is a gradient of three colours');
  }
}
