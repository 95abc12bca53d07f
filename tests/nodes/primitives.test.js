import { Scene, Triangle } from 'three';
import { test } from 'vitest';
import { showScene } from '../../src/three.ts';
import { expectClose, openItems } from '../support/scenes.js';

test.each([
  ['cube', { size: 2 }, 24, 8],
  ['plane', { size: 3 }, 9, 0],
  ['sphere', { radius: 2, sides: 256, rings: 128 }, 16 * Math.PI, (32 / 3) * Math.PI],
])(
  'a %s has the right area and volume, and its faces agree with its normals',
  async (type, values, ...expected) => {
    const scene = await openItems([
      { id: 'shape', type, values },
      { id: 'mesh', type: 'mesh', links: { geometry: ['shape:geometry'] } },
    ]);
    const { index, attributes } = showScene(scene, new Scene()).objectOf('mesh').children[0]
      .geometry;
    let [area, volume, agreement] = [0, 0, 0];
    for (let at = 0; at < index.count; at += 3) {
      const corners = index.array.slice(at, at + 3);
      const face = new Triangle().setFromAttributeAndIndices(attributes.position, ...corners);
      const normals = new Triangle().setFromAttributeAndIndices(attributes.normal, ...corners);
      area += face.getArea();
      volume += face.a.dot(face.b.clone().cross(face.c)) / 6;
      agreement += face.getArea() * face.getNormal(normals.b).dot(normals.a);
    }
    expectClose([area, volume, agreement], [...expected, expected[0]], 1e-3);
  },
);
