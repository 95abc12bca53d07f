// Blender and others write a normal map as map_Bump, which the format means for heights.

import { baseName } from '../../scene/files/source.ts';
import { loadDecoders, pixelsOf, type Pixels } from '../../media/images/decode.ts';

const SAMPLES = 2000;
/** To decode a larger file takes seconds, so its name is believed if it says what it is. */
const QUICK_BYTES = 1e6;

export async function isNormalMap(path: string, bytes: Uint8Array): Promise<boolean> {
  const isNamedSo = /normal|(^|[^a-z])(nrm|nor|norm|n)[^a-z]/i.test(baseName(path));
  if (isNamedSo && bytes.length > QUICK_BYTES) return true;
  await loadDecoders([bytes]);
  try {
    return holdsNormals(pixelsOf(bytes));
  } catch {
    // The image's own node reports the damage.
    return isNamedSo;
  }
}

/** Whether most pixels are unit vectors that point out of the surface. Heights are grey. */
function holdsNormals({ width, height, data }: Pixels): boolean {
  const full = data instanceof Float32Array ? 1 : 256 ** data.BYTES_PER_ELEMENT - 1;
  let normals = 0;
  let others = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    // Sampling in steps of the golden ratio avoids aliasing with any pattern in the image.
    const at = 4 * Math.floor(((sample * 0.618033988749895) % 1) * width * height);
    const [x, y, z] = [0, 1, 2].map((part) => (2 * data[at + part]) / full - 1);
    const isGrey = Math.max(x, y, z) - Math.min(x, y, z) < 0.1;
    // A bake leaves black between its charts.
    if (isGrey && z < -0.9) continue;
    if (!isGrey && z > 0 && Math.abs(Math.hypot(x, y, z) - 1) < 0.25) normals++;
    else others++;
  }
  return normals > others;
}
