// Normals and tangents for parts that lack them.

import { BufferAttribute, BufferGeometry } from 'three';
import { selectVertices, type GeometryPart } from './part.ts';

function wrap({ features, indices }: GeometryPart): BufferGeometry {
  return new BufferGeometry()
    .setIndex(new BufferAttribute(indices, 1))
    .setAttribute('position', new BufferAttribute(features.position, 3));
}

/** Each triangle gets vertices of its own, and its own normal on them. */
export function faceted(part: GeometryPart): GeometryPart {
  const apart = selectVertices(
    part,
    part.indices,
    part.indices.map((_, at) => at),
  );
  const normalsAt = (position: Float32Array): Float32Array => {
    const geometry = wrap({ ...apart, features: { position } });
    geometry.computeVertexNormals();
    return geometry.attributes.normal.array as Float32Array;
  };
  const { position, restPosition } = apart.features;
  const atRest = restPosition && { restNormal: normalsAt(restPosition) };
  return { ...apart, features: { ...apart.features, normal: normalsAt(position), ...atRest } };
}

/** The part must have normals. As in glTF, the bitangent points up the picture. */
export function tangentsOf(part: GeometryPart, uv: Float32Array): Float32Array {
  const geometry = wrap(part);
  geometry.setAttribute('normal', new BufferAttribute(part.features.normal as Float32Array, 3));
  geometry.setAttribute(
    'uv',
    new BufferAttribute(
      uv.map((x, at) => (at % 2 ? -x : x)),
      2,
    ),
  );
  geometry.computeTangents();
  return geometry.attributes.tangent.array as Float32Array;
}
