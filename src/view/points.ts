// A source's particles, drawn as dots.

import { Box3, Float32BufferAttribute, Group, InstancedBufferGeometry, Mesh } from 'three';
import { boundsOf, thinCloud, type Cloud } from '../geometry/cloud.ts';
import { PLAIN_MATERIAL, type Material } from '../kit/material.ts';
import { DOT_CORNERS, type DotMaterial } from './dot-material.ts';
import { addFeatures, capacityFor, writeFeatures } from './features.ts';
import type { Figure } from './figures.ts';

export function pointsFigure(): Figure {
  const object = new Group();
  let shown:
    | {
        whole?: Cloud;
        features: readonly string[];
        capacity: number;
        mesh: Mesh<InstancedBufferGeometry>;
      }
    | undefined;

  const figure: Figure = {
    object,
    update(actor, { resources, limits }) {
      const whole = actor.cloud();
      const given = actor.read<Material | null>('material') ?? PLAIN_MATERIAL;
      const { material, program } = resources.look(
        actor.evaluator,
        given,
        whole.columns.has('dissolve') ? 'fading dots' : 'dots',
        actor.id,
      );
      (material as DotMaterial).width.value = actor.read('pointSize');
      const { features } = program;
      if (whole === shown?.whole && features === shown.features) return;

      const cloud = thinCloud(whole, limits.points);
      figure.omitted = whole.count - cloud.count;
      if (features !== shown?.features || cloud.count > shown.capacity) {
        figure.dispose?.();
        const geometry = new InstancedBufferGeometry().setAttribute(
          'position',
          new Float32BufferAttribute(DOT_CORNERS, 3),
        );
        const mesh = Object.assign(new Mesh(geometry, material), {
          frustumCulled: false,
          raycast: () => undefined,
        });
        shown = { features, capacity: capacityFor(cloud.count), mesh };
        addFeatures(geometry, features, shown.capacity);
        object.clear().add(mesh);
      }
      const { geometry } = shown.mesh;
      shown.whole = whole;
      writeFeatures(geometry, features, cloud);
      geometry.instanceCount = cloud.count;
      geometry.boundingBox = new Box3().setFromArray(
        cloud.count ? Object.values(boundsOf(cloud)).flat() : [],
      );
    },
    dispose: () => shown?.mesh.geometry.dispose(),
  };
  return figure;
}
