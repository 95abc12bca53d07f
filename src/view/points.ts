// A source's particles, drawn as dots.

import { Box3, BufferAttribute, Group, InstancedBufferGeometry, Mesh } from 'three';
import { boundsOf, thinCloud, type Cloud } from '../geometry/cloud.ts';
import { PLAIN_MATERIAL, type Material } from '../kit/material.ts';
import { dotCorners, DOTS_AT_ONCE, type DotMaterial } from './dot-material.ts';
import type { Figure } from './figures.ts';

export function pointsFigure(): Figure {
  const geometry = new InstancedBufferGeometry().setAttribute(
    'position',
    new BufferAttribute(dotCorners(), 3),
  );
  const mesh = Object.assign(new Mesh(geometry), {
    frustumCulled: false,
    raycast: () => undefined,
  });
  let shown: Cloud | undefined;

  const figure: Figure = {
    object: new Group().add(mesh),
    update(actor, { resources, limits }) {
      const whole = actor.cloud();
      const given = actor.read<Material | null>('material') ?? PLAIN_MATERIAL;
      const look = resources.look(
        actor.evaluator,
        given,
        whole.columns.has('dissolve') ? 'fading dots' : 'dots',
        actor.id,
      );
      const material = look.material as DotMaterial;
      material.width.value = actor.read('pointSize');
      if (whole === shown && material === mesh.material) return;
      [shown, mesh.material] = [whole, material];

      const cloud = thinCloud(whole, limits.points);
      figure.omitted = whole.count - cloud.count;
      look.program.features.write(cloud);
      material.count.value = cloud.count;
      geometry.instanceCount = Math.ceil(cloud.count / DOTS_AT_ONCE);
      geometry.boundingBox = new Box3().setFromArray(
        cloud.count ? Object.values(boundsOf(cloud)).flat() : [],
      );
    },
    dispose: () => geometry.dispose(),
  };
  return figure;
}
