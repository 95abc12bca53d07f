// The environment as it is seen behind the scene.

import { positionGeometry, vec4 } from 'three/tsl';
import { BufferGeometry, Float32BufferAttribute, Group, Mesh, NodeMaterial } from 'three/webgpu';
import type { Figure } from './figures.ts';

export function backdropFigure(): Figure {
  const corners = new Float32BufferAttribute([-1, -1, 0, 3, -1, 0, -1, 3, 0], 3);
  const mesh = new Mesh(new BufferGeometry().setAttribute('position', corners), new NodeMaterial());
  Object.assign(mesh, { frustumCulled: false, renderOrder: -Infinity, raycast: () => undefined });
  Object.assign(mesh.material, {
    depthWrite: false,
    fog: false,
    vertexNode: vec4(positionGeometry.xy, 0.999999, 1),
  });
  let key: string | undefined;
  return {
    object: new Group().add(mesh),
    update(actor, { resources: { surroundings }, environment }) {
      mesh.visible = actor === environment && actor.read<boolean>('background');
      if (key === surroundings.key) return;
      ({ key } = surroundings);
      Object.assign(mesh.material, { colorNode: surroundings.backdrop(), needsUpdate: true });
    },
    dispose() {
      mesh.geometry.dispose();
      mesh.material.dispose();
    },
  };
}
