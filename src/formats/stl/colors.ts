// The colours of a binary STL: five bits each of red, green and blue, in the two spare bytes of a facet.
// VisCAM has blue lowest, and sets the top bit where there is a colour. Magics has red lowest, gives the
// whole part's colour in the header, and sets the top bit where a facet takes that.

import type { Warn } from '../../core/errors.ts';
import { toLinear } from '../common/model.ts';

const TOP_BIT = 0x8000;

/** RGBA for each corner, or nothing if the file has no colours. */
export function colorsOf(
  header: Uint8Array,
  attributes: Uint16Array,
  warn: Warn,
): Float32Array | undefined {
  const mark = String.fromCharCode(...header).indexOf('COLOR=');
  const isMagics = mark >= 0 && mark + 9 <= header.length;
  const varies = attributes.some((bits) => bits !== attributes[0]);
  if (!isMagics && attributes.every((bits) => bits < TOP_BIT)) {
    if (varies) warn("its triangles' attributes are no colours, and are left out");
    return undefined;
  }
  // MeshLab has Magics' order and header, and VisCAM's top bit.
  const isMeshLab =
    attributes.every((bits) => bits >= TOP_BIT) && (varies || header[mark + 9] === 0x20);
  const hasOwn = (bits: number): boolean =>
    isMagics && !isMeshLab ? bits < TOP_BIT && (varies || bits > 0) : bits >= TOP_BIT;

  const levels = Array.from({ length: 32 }, (_, level) => toLinear(level / 31));
  const whole = [0, 1, 2].map((part) => (isMagics ? toLinear(header[mark + 6 + part] / 255) : 1));
  const shifts = isMagics ? [0, 5, 10] : [10, 5, 0];
  const colors = new Float32Array(12 * attributes.length).fill(1);
  attributes.forEach((bits, facet) => {
    for (let part = 0; part < 3; part++) {
      const level = hasOwn(bits) ? levels[(bits >> shifts[part]) & 31] : whole[part];
      for (let corner = 0; corner < 3; corner++) colors[12 * facet + 4 * corner + part] = level;
    }
  });
  return colors;
}
