// The normal of a deformed vertex, from where the points around it have gone. It is the processor's own method, so
// weight maps, images and noise that is finer than the mesh shade alike on both, and hard edges stay hard.

import * as TSL from 'three/tsl';
import type { Node } from 'three/webgpu';

type Triple = Node<'vec3'>;
const { int, vec3 } = TSL;

/**
 * Within a TSL function. `read` gives a texel of the part's `ringTableOf`, `position` is the vertex's own once
 * deformed, and `placeOf` deforms any point. Where the faces have lost all their area, the normal stays as it was.
 */
export function ringNormal(
  read: (texel: Node<'int'>) => Node<'vec4'>,
  vertex: Node<'int'>,
  position: Triple,
  placeOf: (point: Node<'int'>) => Triple,
): Triple {
  const head = read(vertex).toVar();
  const start = int(head.x).toVar();
  const length = int(head.y).toVar();
  const origin = vec3(position).toVar();
  const [area, across, first, last] = Array.from({ length: 4 }, () => vec3(0).toVar());
  // A loop within `placeOf` has a counter of the same name, so nothing here reads this one after calling it.
  TSL.Loop({ start: int(0), end: length, type: 'int' }, ({ i }) => {
    const step = int(i).toVar();
    const pair = read(start.add(step.shiftRight(int(1)))).toVar();
    const isOdd = TSL.float(step.bitAnd(int(1)));
    const entry = pair.xy.mul(isOdd.oneMinus()).add(pair.zw.mul(isOdd)).toVar();
    const offset = placeOf(int(entry.x).toVar()).sub(origin).toVar();
    first.addAssign(offset.mul(TSL.float(step.equal(0))));
    area.addAssign(last.cross(offset));
    across.addAssign(offset.mul(entry.y));
    last.assign(offset);
  });
  area.addAssign(last.cross(first));

  const normal = vec3(TSL.normalGeometry).toVar();
  const mean = directionOf(area);
  TSL.If(mean.dot(mean).greaterThan(0), () => {
    const sideways = directionOf(across.sub(mean.mul(across.dot(mean))).toVar());
    normal.assign(mean.mul(head.z).add(sideways.mul(head.w)));
  });
  return normal;
}

/** Zero stays zero. It is scaled first, since the square of a tiny face's area is too small for f32. */
function directionOf(vector: Triple): Triple {
  const { x, y, z } = vector.abs();
  const scaled = vector.div(x.max(y).max(z).max(1e-36)).toVar();
  return scaled.div(scaled.length().max(1e-6)).toVar();
}
