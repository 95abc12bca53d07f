// From a scene, at the time of a shot, to a world.

import type { Warn } from '../../core/errors.ts';
import { drawnItemsOf } from '../../scene/drawables/drawn-item.ts';
import type { ShotSetup } from '../shot-setup.ts';
import { WorldBuilder } from './builder.ts';
import { affineOf } from './instance-table.ts';
import { lightingOf } from './lighting.ts';
import { FrameMotion } from './motion.ts';
import { texelsOf } from './texels.ts';
import type { World } from './world.ts';

/** With motion blur, a frame is cut into so many segments, along each of which things move in a straight line. */
const SEGMENTS = 4;

export function capture(setup: ShotSetup, warn: Warn): World {
  const { evaluator, settings, shot, outputs } = setup;
  const { shutter } = settings;
  const segments = shot.bake ? 0 : shutter ? SEGMENTS : Number(outputs.includes('motion'));
  const motion = new FrameMotion(setup.drawables(), segments && setup.duration);
  const eyes: number[] = [];
  // The last key comes first, so that the scene is left at the time of the shot.
  for (let key = segments; key >= 0; key--) {
    motion.record(key, setup.seek(key && key / segments).elements);
    eyes.unshift(...affineOf(setup.place().elements));
  }

  const builder = new WorldBuilder(motion, settings.lineWidth);
  for (const drawable of setup.drawables()) builder.add(drawable);
  const { table, materials, ids } = builder;
  const { width, height, bounces, clamp, occlusionRange, seed } = settings;
  const world: World = {
    materials: materials.list,
    groups: table.groups,
    instances: table.finish(),
    ...lightingOf(builder.lights, builder.environment),
    camera: { ...setup.lens(), matrices: Float64Array.from(eyes) },
    ids,
    width,
    height,
    outputs,
    bounces,
    clamp,
    occlusionRange,
    seed,
    shutter: segments && shutter,
  };
  const mesh = shot.bake && drawnItemsOf(evaluator).get(shot.bake.mesh);
  return mesh ? { ...world, texels: texelsOf(world, mesh, warn) } : world;
}
