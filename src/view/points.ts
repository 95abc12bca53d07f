// Particles as round dots whose width is in metres.

import { Box3, BufferAttribute, BufferGeometry, Group, Points, PointsMaterial } from 'three';
import { boundsOf, colorsOf, interleave, positionsOf, thinCloud } from '../geometry/cloud.ts';
import type { Cloud } from '../geometry/cloud.ts';
import type { Figure } from './figures.ts';

const WIDTH = 'max(size * width * projectionMatrix[1][1] * scale / gl_Position.w, sign(width))';

function createDots(): PointsMaterial {
  const material = new PointsMaterial({ sizeAttenuation: false });
  material.onBeforeCompile = (shader) => {
    shader.vertexShader = `attribute float width;\n${shader.vertexShader}`.replace(
      'gl_PointSize = size;',
      `gl_PointSize = ${WIDTH};\nif (width <= 0.0) gl_Position = vec4(2.0, 2.0, 2.0, 1.0);`,
    );
    shader.fragmentShader = shader.fragmentShader.replace(
      '#include <clipping_planes_fragment>',
      '$&\nif (length(gl_PointCoord - 0.5) > 0.55) discard;',
    );
  };
  return material;
}

export function pointsFigure(): Figure {
  const points = new Points(new BufferGeometry(), createDots());
  points.frustumCulled = false;
  let shown: Cloud | undefined;

  const figure: Figure = {
    object: new Group().add(points),
    update(actor, { limits }) {
      const { material } = points;
      material.size = actor.read('pointSize');
      const whole = actor.cloud();
      if (whole === shown) return;
      shown = whole;
      const cloud = thinCloud(whole, limits.points);
      figure.omitted = whole.count - cloud.count;

      const widths = cloud.columns.get('size')?.slice() ?? new Float32Array(cloud.count).fill(1);
      const colors = colorsOf(cloud);
      const geometry = new BufferGeometry()
        .setAttribute('position', new BufferAttribute(interleave(positionsOf(cloud)), 3))
        .setAttribute('width', new BufferAttribute(widths, 1));
      if (colors) geometry.setAttribute('color', new BufferAttribute(colors, 4));
      geometry.boundingBox = new Box3();
      if (cloud.count) geometry.boundingBox.setFromArray(Object.values(boundsOf(cloud)).flat());
      points.geometry.dispose();
      points.geometry = geometry;

      const transparent = cloud.columns.has('dissolve');
      if (material.vertexColors === Boolean(colors) && material.transparent === transparent) return;
      material.setValues({ vertexColors: Boolean(colors), transparent, depthWrite: !transparent });
      material.needsUpdate = true;
    },
    dispose() {
      points.geometry.dispose();
      points.material.dispose();
    },
  };
  return figure;
}
