import {
  channel,
  checkGeometry,
  checkSize,
  createCloud,
  defineNode,
  gather,
  NeighbourGrid,
  random,
  restSamplerOf,
  sampleField,
  sitesAt,
  vec,
  vectorOf,
  type Vec,
} from 'rigwire/kit';
import { operation, positive, tucked } from './operation.ts';
import { curvesFrom, tubesFrom, withRootMaps } from './strands.ts';

const share = { range: [0, 1] } as const;
/** The draws after the three that place a root. */
const KEEP = 3;
const LENGTH = 4;
const PHASE = 5;

defineNode({
  ...operation,
  type: 'fur',
  label: 'Fur',
  help: 'Strands grown on a shape. Their roots stay in place while it deforms. Textures can drive them.',
  keywords: 'hair grass strands',
  inputs: {
    source: channel.geometry("What they grow on. Link a mesh's shape to follow its deformers."),
    amount: channel.integer('How many at full density.', {
      default: 2000,
      range: [0, 2_000_000],
      softRange: [0, 20_000],
    }),
    density: channel.field(
      channel.percent('The share of them that grow.', { ...share, default: 1 }),
    ),
    length: channel.field(
      channel.distance('From root to tip.', { ...positive, default: 0.2, softRange: [0, 1] }),
    ),
    bend: channel.field(
      channel.angle('How far they turn towards `direction`, from root to tip.', {
        default: Math.PI / 6,
      }),
    ),
    clumping: channel.field(channel.percent('How much their tips gather.', share)),
    curl: channel.field(channel.percent('How much they wind about their own way.', share)),
    width: channel.field(
      channel.distance('At the root.', { ...positive, default: 0.006, softRange: [0, 0.05] }),
    ),
    direction: channel.field(
      channel.vector('The way that they bend.', { ...tucked, default: [0, -1, 0] }),
    ),
    lengthSpread: channel.percent('How much shorter one may be.', {
      ...share,
      ...tucked,
      default: 0.2,
    }),
    clumpSize: channel.distance('About how far apart clumps are.', {
      ...tucked,
      default: 0.15,
      range: [1e-4, Infinity],
    }),
    turns: channel.float('The windings of a curl.', { ...tucked, default: 2 }),
    segments: channel.integer('Divisions of a strand.', { ...tucked, default: 5, range: [1, 64] }),
    sides: channel.integer('Divisions around it. Below 3 it is a curve.', {
      ...tucked,
      default: 3,
      range: [0, 16],
    }),
    seed: channel.integer('Each seed gives another pattern.', tucked),
  },
  evaluate(inputs) {
    const { source, amount, segments, sides, seed, clumpSize } = inputs;
    const sampler = source && restSamplerOf(source);
    if (!source || !sampler?.area) return { geometry: null };
    checkSize(amount * (sides < 3 ? segments + 1 : 4 * sides * segments));
    const draw = (index: number, purpose: number): number => random(seed, purpose, index) as number;
    const roots = Array.from({ length: amount }, (_, index) =>
      sampler.pick((purpose) => draw(index, purpose)),
    );
    const sites = sitesAt(source, roots);
    const positions = sites.positions();
    const normals = sites.normals();
    const [density, length, bend, clumping, curl, width, direction] = (
      ['density', 'length', 'bend', 'clumping', 'curl', 'width', 'direction'] as const
    ).map((name) => sampleField(inputs[name], sites));

    const grow = (index: number): Vec[] => {
      const normal = vec.at(normals, index);
      const pull = vec.unit(vec.at(direction, index));
      // One that points straight against the pull has no side to fall to, and so stands.
      const aside = vec.add(pull, normal, -vec.dot(pull, normal));
      const step = (length[index] * (1 - inputs.lengthSpread * draw(index, LENGTH))) / segments;
      const side = vec.across(normal, aside);
      const fall = Math.min(1, 4 * vec.length(aside));
      const across = vec.cross(normal, side);
      const points = [vec.at(positions, index)];
      for (let segment = 0; segment < segments; segment++) {
        const along = (segment + 0.5) / segments;
        const lean = bend[index] * fall * along;
        const wind = 2 * Math.PI * (inputs.turns * along + draw(index, PHASE));
        const way = vec.add(vec.scale(normal, Math.cos(lean)), side, Math.sin(lean));
        const out = vec.add(
          vec.scale(across, Math.cos(wind)),
          vec.cross(way, across),
          Math.sin(wind),
        );
        points.push(vec.add(points[segment], vec.unit(vec.add(way, out, 1.5 * curl[index])), step));
      }
      return points;
    };
    const guideOf = clumping.some(Boolean)
      ? guides(roots, Math.ceil(sampler.area / clumpSize ** 2), clumpSize, grow)
      : undefined;
    const kept = [...roots.keys()].filter(
      (index) => draw(index, KEEP) < density[index] && length[index] > 0,
    );
    const strands = kept.map((index) => {
      const guide = guideOf?.(index);
      return grow(index).map((point, at) =>
        guide
          ? vec.add(point, vec.sub(guide[at], point), (clumping[index] * at) / segments)
          : point,
      );
    });
    const geometry =
      sides < 3
        ? curvesFrom(strands, segments)
        : tubesFrom(strands, gather(width, 1, kept), segments, sides);
    return {
      geometry: checkGeometry(
        withRootMaps(
          geometry,
          source,
          kept.map((index) => roots[index]),
          segments,
        ),
      ),
    };
  },
});

/** The first roots lead the clumps. Gives the function that finds the strand of the nearest. */
function guides(
  roots: readonly { point: Vec }[],
  wanted: number,
  reach: number,
  grow: (index: number) => Vec[],
): (index: number) => Vec[] | undefined {
  const cloud = createCloud(Math.min(wanted, roots.length));
  vectorOf(cloud, 'pos')?.forEach((column, axis) =>
    column.forEach((_, index) => (column[index] = roots[index].point[axis])),
  );
  const grid = new NeighbourGrid(cloud, 1.5 * reach);
  const grown = Array.from(grid.order, grow);
  return (index) => {
    const [x, y, z] = roots[index].point;
    const count = grid.near(x, y, z);
    const squares = grid.squares.slice(0, count);
    return count ? grown[grid.found[squares.indexOf(Math.min(...squares))]] : undefined;
  };
}
