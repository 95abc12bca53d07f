// Rigwire's noise, in plain JavaScript.

import { hash } from './particle-peers.js';

export function simplex(x, y, z, shift) {
  const skew = (x + y + z) / 3;
  const cx = Math.floor(x + skew);
  const cy = Math.floor(y + skew);
  const cz = Math.floor(z + skew);
  const unskew = (cx + cy + cz) / 6;
  const wx = x - cx + unskew;
  const wy = y - cy + unskew;
  const wz = z - cz + unskew;
  const rankX = +(wy < wx) + +(wz < wx);
  const rankY = +(wy >= wx) + +(wz < wy);
  let sum = 0;
  for (let corner = 0; corner < 4; corner++) {
    const sx = +(rankX + corner > 2);
    const sy = +(rankY + corner > 2);
    const sz = +(3 - rankX - rankY + corner > 2);
    const dx = wx - sx + corner / 6;
    const dy = wy - sy + corner / 6;
    const dz = wz - sz + corner / 6;
    const nearness = 0.5 - dx * dx - dy * dy - dz * dz;
    if (nearness <= 0) continue;
    const bits = hash(cx + sx + shift, cy + sy + 1021 * (cz + sz));
    const slope =
      (bits / 0x1000000 - 0.5) * dx +
      ((bits & 0xffff) / 0x10000 - 0.5) * dy +
      ((bits & 0xff) / 0x100 - 0.5) * dz;
    sum += slope * nearness * nearness * nearness * nearness;
  }
  return 130 * sum;
}
