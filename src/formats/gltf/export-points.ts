// One frame of particles as a glTF mesh of points.

import type { Node } from '@gltf-transform/core';
import { KHRMaterialsUnlit } from '@gltf-transform/extensions';
import { interleave } from '../../core/arrays.ts';
import { colorsOf, positionsOf } from '../../geometry/cloud.ts';
import { ownAttributesOf } from '../../kit/features.ts';
import type { PointsDrawable } from '../../scene/drawables/drawable.ts';
import { shadePoints } from '../../shade/shade-points.ts';
import { Shader } from '../../shade/shader.ts';
import { accessorsOfAttributes, isExportedAttribute } from './export-attributes.ts';
import type { Exporter } from './exporter.ts';
import { MODES } from './io.ts';

/** `time` is the one that the evaluator stands at. */
export function addPoints(
  exporter: Exporter,
  points: PointsDrawable,
  node: Node,
  time: number,
): void {
  const { gltf, omissions } = exporter;
  const name = node.getName();
  const { item, pointSize } = points;
  const cloud = points.cloud();
  exporter.noteDiagnostics(item.evaluator.diagnostics(false));
  if (item.isTimed(item.contentPath)) {
    const shown = cloud.count ? `these are as at ${time} s` : `these have none at ${time} s`;
    omissions.add(`points cannot move in glTF, as replicas can, and ${shown}`, name);
  }
  if (!cloud.count) return;

  const shader = points.material && new Shader(item.evaluator, points.material);
  const material = gltf
    .createMaterial(name)
    .setAlphaMode(
      cloud.columns.has('dissolve') || shader?.alphaMode === 'blend' ? 'BLEND' : 'OPAQUE',
    );
  material.setExtension(
    'KHR_materials_unlit',
    gltf.createExtension(KHRMaterialsUnlit).createUnlit(),
  );
  const primitive = gltf.createPrimitive().setMode(MODES.points).setMaterial(material);
  primitive.setAttribute('POSITION', exporter.accessor('VEC3', interleave(positionsOf(cloud))));
  const colors = (shader ? shadePoints(shader, cloud) : colorsOf(cloud))?.map((part) =>
    Math.min(part || 0, 1),
  );
  if (colors) primitive.setAttribute('COLOR_0', exporter.accessor('VEC4', colors));
  const sizes = cloud.columns.get('size');
  const widths = new Float32Array(cloud.count).map((_, index) => pointSize * (sizes?.[index] ?? 1));
  primitive.setAttribute('_WIDTH', exporter.accessor('SCALAR', widths));
  const own = ownAttributesOf(cloud).filter(isExportedAttribute);
  for (const [semantic, accessor] of accessorsOfAttributes(exporter, own))
    primitive.setAttribute(semantic, accessor);
  node.setMesh(gltf.createMesh(name).addPrimitive(primitive));
}
