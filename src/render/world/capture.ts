// From a scene, at the time of a shot, to a world.

import type { Warn } from '../../core/errors.ts';
import { Prototypes } from '../../scene/replicas.ts';
import type { Actor } from '../../scene/stage.ts';
import { isShown, matrixOf } from '../../scene/overview.ts';
import type { ShotSetup } from '../shot-setup.ts';
import { affineOf } from './instances.ts';
import { lightingOf } from './lighting.ts';
import { texelsOf } from './texels.ts';
import { Troupe, type Motion } from './troupe.ts';
import type { World } from './world.ts';

/** With motion blur, a frame is cut into so many, along each of which things move straight. */
const SEGMENTS = 4;

export function capture(setup: ShotSetup, warn: Warn): World {
  const { actors, settings, shot, outputs } = setup;
  const { shutter } = settings;
  const segments = shot.bake ? 0 : shutter ? SEGMENTS : Number(outputs.includes('motion'));
  const shown = actors.filter((actor) => actor.id === shot.bake?.mesh || isShown(actor));
  const prototypes = new Prototypes(new Map(actors.map((actor) => [actor.id, actor])));
  const pieces = shown.flatMap((actor) =>
    actor.role === 'replicator' ? prototypes.of(actor).flat() : [],
  );
  const motions = new Map(
    [...shown, ...pieces.map(({ actor }) => actor)].map((actor): [Actor, Motion] => [
      actor,
      { matrices: [], parts: [] },
    ]),
  );
  const eyes: number[] = [];

  // The last key comes first, so that the scene is left at the time of the shot.
  for (let key = segments; key >= 0; key--) {
    const turn = setup.seek(key && key / segments);
    eyes.unshift(...affineOf(setup.place()));
    for (const [actor, { matrices, parts }] of motions) {
      matrices.unshift(matrixOf(actor).premultiply(turn));
      if (key && actor.role === 'mesh' && actor.isTimed(actor.shapePath))
        parts.unshift(actor.surface().parts);
    }
  }

  const troupe = new Troupe(
    prototypes,
    (actor) => motions.get(actor) as Motion,
    segments && setup.duration,
    settings.lineWidth,
  );
  for (const actor of shown) troupe.add(actor);
  const { placements, finishes, ids } = troupe;
  const { width, height, bounces, clamp, occlusionRange, seed } = settings;
  const world: World = {
    finishes,
    groups: placements.groups,
    instances: placements.finish(),
    ...lightingOf(actors),
    eye: { ...setup.lens(), matrices: Float64Array.from(eyes) },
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
  const mesh = actors.find(({ id }) => id === shot.bake?.mesh)?.placed.item;
  return mesh ? { ...world, texels: texelsOf(world, mesh, warn) } : world;
}
