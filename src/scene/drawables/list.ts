// The one list of what a scene shows. The viewport, picking, the checks, the tracer and the exporters all
// read it, so they agree on what each item means, and none of them reads another.

import { InputError, located, quote } from '../../core/errors.ts';
import { partsOf } from '../../geometry/bins.ts';
import type { Cloud, Particles } from '../../geometry/cloud.ts';
import { lazyCloudOf } from '../../geometry/lazy-cloud.ts';
import type { Geometry } from '../../geometry/geometry.ts';
import { hasMesh, materialTagsOf } from '../../geometry/instances.ts';
import { findMap, MATERIAL } from '../../geometry/maps.ts';
import type { GeometryPart } from '../../geometry/part.ts';
import { countPrototypes } from '../../geometry/replica-choice.ts';
import type { Posing } from '../../geometry/replica-pose.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { IDENTITY } from '../../kernel/matrix.ts';
import type { DrawsGeometry } from '../../kit/draws.ts';
import { materialOfPart, PLAIN_MATERIAL, type Material } from '../../kit/material.ts';
import type { Copyable, Drawable, InstancesDrawable } from './drawable.ts';
import type { MeshDrawable, Piece } from './drawable.ts';
import { drawnItemsOf, environmentItemOf, type DrawnItem } from './drawn-item.ts';
import { checkNesting } from './instance-counts.ts';
import { cameraOf, environmentOf, lightOf } from './optics.ts';
import { branchesOf, leadsBackTo, matrixInPrototype, MAX_NESTING } from './prototypes.ts';

/** What the scene shows at the evaluator's time: the drawables of its visible items, and its first environment. */
export function sceneDrawables(evaluator: Evaluator): Drawable[] {
  const listing = new Listing();
  const environment = environmentItemOf(evaluator);
  return [...drawnItemsOf(evaluator).values()]
    .filter((item) => (item.draws.kind === 'environment' ? item === environment : item.isVisible()))
    .flatMap((item) => listing.of(item));
}

/**
 * What one item draws at its evaluator's time, even if it is hidden. With `isForAllTimes`, prototypes also have
 * the pieces that are hidden now and that time may show. Too many instances are refused before any is placed.
 */
export function drawablesOf(item: DrawnItem, isForAllTimes = false): Drawable[] {
  return new Listing(isForAllTimes).of(item);
}

/**
 * An item that has too many instances shows nothing, and stops nothing else (E7). A mesh is deformed only
 * if its geometry is read.
 */
export function shownDrawablesOf(
  item: DrawnItem,
  onRefusal?: (error: InputError) => void,
): Drawable[] {
  try {
    return new Listing(false, true).of(item);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    onRefusal?.(error);
    return [];
  }
}

/** The parts that a mesh is drawn in, each with its material. */
export function shadedPartsOf(mesh: MeshDrawable): { part: GeometryPart; material: Material }[] {
  return partsOf(mesh.geometry).map((part) => ({
    part,
    material: materialOfPart(part, mesh.material, mesh.partMaterials),
  }));
}

/** Works out each prototype once, however often it is used. */
class Listing {
  private known?: Map<DrawnItem, Copyable[]>;

  constructor(
    private readonly isForAllTimes = false,
    private readonly deformsOnDemand = false,
  ) {}

  of(item: DrawnItem): Drawable[] {
    const { draws } = item;
    switch (draws.kind) {
      case 'geometry':
      case 'replicas':
        try {
          const drawables = this.copyable(item, 0);
          for (const drawable of drawables)
            if (drawable.kind === 'instances') checkNesting(drawable);
          return drawables;
        } catch (cause) {
          throw cause instanceof InputError ? located(quote(item.name), cause) : cause;
        }
      case 'points': {
        const material = draws.material ? item.read<Material | null>(draws.material) : null;
        const cloud = cloudOf(item, draws.particles);
        return [{ kind: 'points', item, cloud, material, pointSize: item.read(draws.pointSize) }];
      }
      case 'light':
        return [lightOf(item, draws)];
      case 'camera':
        return [cameraOf(item)];
      case 'environment':
        return [environmentOf(item)];
      case 'locator':
        return [];
    }
  }

  /** `depth` is the number of instances that it lies within. */
  private copyable(item: DrawnItem, depth: number): Copyable[] {
    const { draws } = item;
    let drawables = this.known?.get(item);
    if (drawables) return drawables;
    if (draws.kind === 'geometry')
      drawables =
        (this.deformsOnDemand && deformedOnDemand(item, draws)) ||
        geometryDrawables(item, draws, item.contentPath, depth);
    else drawables = draws.kind === 'replicas' ? [this.replicas(item, depth)] : [];
    if (depth) (this.known ??= new Map()).set(item, drawables);
    return drawables;
  }

  private replicas(item: DrawnItem, depth: number): InstancesDrawable {
    checkDepth(depth);
    const prototypes = branchesOf(item, this.isForAllTimes).map((branch) =>
      branch.flatMap((member): Piece[] => {
        if (leadsBackTo(member, item, this.isForAllTimes)) return [];
        const [top] = branch;
        const matrix = matrixInPrototype(member, top);
        return this.copyable(member, depth + 1).map((drawable) => ({ drawable, matrix, top }));
      }),
    );
    const { length } = prototypes;
    const cloud = cloudOf(item, 'particles');
    const posing = posingOf(item);
    return {
      kind: 'instances',
      item,
      prototypes,
      count: () => length && cloud().count,
      counts: () => countPrototypes(cloud(), length, posing.seed),
      source: { cloud, posing },
    };
  }
}

function checkDepth(depth: number): void {
  if (depth >= MAX_NESTING)
    throw new InputError(`its instances nest more than ${MAX_NESTING} deep, which is the limit`);
}

/** No particle is computed until the function is called. */
export function cloudOf(item: DrawnItem, path: string): () => Cloud {
  const particles = item.read<Particles | null>(path);
  return () => lazyCloudOf(particles);
}

const posingOf = (item: DrawnItem): Posing => ({
  size: item.read('size'),
  align: item.read('align'),
  sizeSpread: item.read('sizeSpread'),
  rotSpread: item.read('rotSpread'),
  seed: item.read('seed'),
});

function materialsOf(
  item: DrawnItem,
  draws: DrawsGeometry,
): Pick<MeshDrawable, 'material' | 'partMaterials'> {
  return {
    material: draws.material ? item.read<Material | null>(draws.material) : null,
    partMaterials: draws.partMaterials ? item.read<Material[]>(draws.partMaterials) : [],
  };
}

/** Deformers turn instances into a mesh, so what a shape with instances draws is not known before they have run. */
function deformedOnDemand(item: DrawnItem, draws: DrawsGeometry): [MeshDrawable] | undefined {
  if (!draws.undeformed || item.contentPath !== draws.geometry) return undefined;
  const undeformed = item.read<Geometry | null>(draws.undeformed.source);
  if (!undeformed || undeformed.instances?.length) return undefined;
  return [
    {
      kind: 'mesh',
      item,
      undeformed,
      get geometry() {
        return item.read<Geometry | null>(draws.geometry) ?? undeformed;
      },
      ...materialsOf(item, draws),
    },
  ];
}

/** What the geometry in the channel `path` draws. All the instances in it take their materials from the item. */
export function geometryDrawables(
  item: DrawnItem,
  draws: DrawsGeometry,
  path = draws.geometry,
  outerDepth = 0,
): Copyable[] {
  const whole = item.read<Geometry | null>(path);
  if (!whole) return [];
  const { material, partMaterials: bySlot } = materialsOf(item, draws);
  const tags = bySlot.length && whole.instances ? materialTagsOf(whole) : undefined;
  let known: Map<Geometry, Piece[]> | undefined;

  function prototypeOf(geometry: Geometry, depth: number): Piece[] {
    checkDepth(depth);
    const pieces =
      known?.get(geometry) ??
      drawablesIn(geometry, depth + 1).map((drawable) => ({ drawable, matrix: IDENTITY }));
    (known ??= new Map()).set(geometry, pieces);
    return pieces;
  }

  function drawablesIn(geometry: Geometry, depth: number): Copyable[] {
    // The item's slots count the tags of all its instances, and a part's slot those of its own mesh.
    const partMaterials = tags
      ? (findMap(geometry, 'tag', MATERIAL)?.labels ?? ['']).map(
          (tag) => bySlot[tags.indexOf(tag)] ?? PLAIN_MATERIAL,
        )
      : bySlot;
    const mesh: MeshDrawable = { kind: 'mesh', item, geometry, material, partMaterials };
    const { instances } = geometry;
    if (!instances?.length) return [mesh];
    const counts = instances.map(({ count }) => count);
    const count = counts.reduce((sum, own) => sum + own);
    const copies: InstancesDrawable = {
      kind: 'instances',
      item,
      prototypes: instances.map((set) => prototypeOf(set.geometry, depth)),
      count: () => count,
      counts: () => counts,
      source: { sets: instances },
    };
    return hasMesh(geometry) ? [mesh, copies] : [copies];
  }

  return drawablesIn(whole, outerDepth);
}
