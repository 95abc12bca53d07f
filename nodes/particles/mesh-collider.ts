import { channel, defineFilter, sweepOf, type Contact } from 'rigwire/kit';
import { collider, response, RESTING_STEPS } from './colliders.ts';

/** A particle that is still hitting things after this many bounces in one step stops there. */
const MAX_BOUNCES = 4;
const AXES = [0, 1, 2];

type Triple = readonly number[];
const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

defineFilter({
  ...collider,
  type: 'meshCollider',
  label: 'Mesh collider',
  help: 'Particles bounce off both sides of any mesh, which may move.',
  settings: { surface: channel.surface("A mesh's surface."), ...response },
  passes: [
    {
      kind: 'run',
      stage: 'post',
      collides: true,
      ignoresAttributes: true,
      reads: ['posPrev'],
      writes: ['hit', 'hitPos', 'hitNormal', 'hitTime', 'hitCount'],
      run({ bounce, friction, kill }, step, first, end) {
        const { gravity } = step;
        const sweep = step.after.surface && sweepOf(step.before.surface, step.after.surface);
        if (!sweep) return;
        const pos = step.columns('pos');
        const vel = step.columns('vel');
        const previous = step.columns('posPrev');
        const births = step.births();
        const counts = step.columns('hitCount');
        const duration = step.end - step.start;
        const from = [0, 0, 0];
        const to = [0, 0, 0];

        const note = (index: number, { point, normal }: Contact, ago: number): void => {
          const values = { hit: [1], hitPos: point, hitNormal: normal, hitTime: [step.end - ago] };
          for (const [feature, value] of Object.entries(values)) {
            step.columns(feature as 'hit').forEach((column, part) => (column[index] = value[part]));
          }
        };

        for (let index = first; index < end; index++) {
          for (let axis = 0; axis < 3; axis++) {
            from[axis] = previous[axis][index];
            to[axis] = pos[axis][index];
          }
          let rest = Math.min(duration, step.end - births[index]);
          let contact = sweep.first(from, to, births[index] >= Math.fround(step.start));
          for (let bounces = 1; contact; bounces++) {
            const { point, normal, shift } = contact;
            rest *= 1 - contact.share;
            const arriving = AXES.map(
              (axis) => vel[axis][index] - gravity[axis] * rest - shift[axis] / duration,
            );
            const strikes =
              -dot(arriving, normal) > Math.abs(dot(gravity, normal)) * duration * RESTING_STEPS;
            const leaving = deflect(arriving, normal, strikes ? bounce : 0, friction);
            let final: Triple = AXES.map((axis) => leaving[axis] + gravity[axis] * rest);
            if (dot(leaving, normal) + dot(final, normal) < 0)
              final = deflect(final, normal, 0, friction);

            const travel = bounces < MAX_BOUNCES ? rest / 2 : 0;
            for (const axis of AXES) {
              pos[axis][index] = point[axis] + (leaving[axis] + final[axis]) * travel;
              vel[axis][index] = final[axis] + shift[axis] / duration;
              to[axis] = pos[axis][index];
            }
            note(index, contact, rest);
            if (strikes) step.impact(index, rest);
            if (strikes && counts.length) counts[0][index]++;
            if (kill) step.kill(index, rest);
            contact = travel && !kill ? sweep.next(point, to) : undefined;
          }
        }
      },
    },
  ],
});

/** As for the other colliders: an impulse along the normal, and Coulomb's friction across it. */
function deflect(velocity: Triple, normal: Triple, spring: number, friction: number): Triple {
  const outward = dot(velocity, normal);
  const impulse = Math.max(-outward, 0) * (1 + spring);
  const along = AXES.map((axis) => velocity[axis] - outward * normal[axis]);
  const kept = Math.max(1 - (friction * impulse) / (Math.sqrt(dot(along, along)) || 1), 0);
  return AXES.map((axis) => along[axis] * kept + normal[axis] * (outward + impulse));
}
