// One frame of particles as a glTF mesh of points.

import type { Node } from '@gltf-transform/core';
import { KHRMaterialsUnlit } from '@gltf-transform/extensions';
import { colorsOf, interleave, positionsOf } from '../../geometry/cloud.ts';
import type { Material } from '../../kit/material.ts';
import type { Actor } from '../../scene/stage.ts';
import { shadePoints } from '../../shade/points.ts';
import { Shader } from '../../shade/shader.ts';
import type { Exporter } from './exporter.ts';
import { MODES } from './io.ts';

export function addPoints(exporter: Exporter, actor: Actor, node: Node, time: number): void {
  const { gltf, omissions } = exporter;
  const name = node.getName();
  actor.evaluator.setTime(time);
  if (!actor.read<boolean>('visible'))
    return omissions.add('hidden items are exported as empty nodes', name);
  const cloud = actor.cloud();
  exporter.noteDiagnostics(actor.evaluator.diagnostics(false));
  if (actor.isTimed('particles')) {
    const shown = cloud.count ? `these are as at ${time} s` : `these have none at ${time} s`;
    omissions.add(`points cannot move in glTF, as replicas can, and ${shown}`, name);
  }
  if (!cloud.count) return;

  const given = actor.read<Material | null>('material');
  const shader = given && new Shader(actor.evaluator, given);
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
  const pointSize = actor.read('pointSize');
  const widths = new Float32Array(cloud.count).map((_, index) => pointSize * (sizes?.[index] ?? 1));
  primitive.setAttribute('_WIDTH', exporter.accessor('SCALAR', widths));
  node.setMesh(gltf.createMesh(name).addPrimitive(primitive));
}
