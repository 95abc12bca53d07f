// Plays the scene to find what moves among an item's instances: the instances themselves, and the pieces of their
// prototypes, at every level of nesting. export-instances.ts then writes the result without changing the time.

import { IDENTITY } from '../../kernel/matrix.ts';
import type { InstanceSet, Piece } from '../../scene/drawables/drawable.ts';
import { drawnItemsOf, type DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { matrixInPrototype } from '../../scene/drawables/prototypes.ts';
import { areEqual } from './bake.ts';
import { timesOf } from './sample-times.ts';
import { isExportedAttribute } from './export-attributes.ts';
import { placedPartsOf, type MeshWriter } from './export-meshes.ts';
import type { Exporter } from './exporter.ts';
import { MAX_NODES, recordLives, type Life } from './instance-motion.ts';
import type { InstanceTracker } from './instance-tracker.ts';
import type { PlacedPart } from './material-binder.ts';
import { fixedMatrix, surveyMatrices, type SurveyedMatrix } from './motion.ts';
import type { Takes } from './takes.ts';

export interface InstancePlan {
  readonly tracker: InstanceTracker;
  /** Those with something to show. */
  readonly prototypes: readonly PrototypePlan[];
  /** If the instances move, come or go: each one's life, by the index of its prototype. */
  readonly lives?: ReadonlyMap<number, readonly Life[]>;
}

export interface PrototypePlan {
  /** Among the tracker's. */
  readonly index: number;
  /** The matrix of the whole set. */
  readonly matrix: SurveyedMatrix;
  /** The meshes that stand still in it. */
  readonly parts: readonly PlacedPart[];
  /** The meshes that move or blink in it, and the instances that are nested in it. */
  readonly children: readonly ChildPlan[];
  /** Its own parts, and those of its children at any depth. */
  readonly allParts: readonly PlacedPart[];
}

export interface ChildPlan {
  readonly name: string;
  readonly matrix: SurveyedMatrix;
  /** Given if it blinks. */
  readonly isShown?: () => boolean;
  readonly parts: readonly PlacedPart[];
  readonly nested?: InstancePlan;
}

export interface InstanceContext {
  readonly exporter: Exporter;
  readonly takes: Takes;
  readonly writer: MeshWriter;
}

/** The items whose `visible` can hide a piece: it, and its ancestors below the prototype. */
function switchesOf({ drawable, top }: Piece): DrawnItem[] {
  const items = drawnItemsOf(drawable.item.evaluator);
  const branch: DrawnItem[] = [];
  let item: DrawnItem | undefined = drawable.item;
  for (; top && item && item !== top; item = items.get(item.placed.item.parent ?? ''))
    branch.push(item);
  return branch.filter(({ placed }) => placed.layout.ports.has('visible'));
}

const blinks = (piece: Piece): boolean => switchesOf(piece).some((item) => item.isTimed('visible'));
const isShown = (piece: Piece): boolean => switchesOf(piece).every((item) => item.read('visible'));

function partsOfPiece({ drawable }: Piece, matrix?: readonly number[]): PlacedPart[] {
  return drawable.kind === 'mesh' ? placedPartsOf(drawable, matrix) : [];
}

/** Without `mayMove`, all is taken as at the start. The evaluator must stand there, and is left there. */
export function planInstances(
  context: InstanceContext,
  tracker: InstanceTracker,
  mayMove = true,
): InstancePlan {
  const { exporter } = context;
  const { name } = tracker.item;
  const { moves, changesValues, hasMatrices } = surveySets(exporter, tracker);
  const isMoving = moves && mayMove;
  if (moves && !mayMove) omitMotion(exporter, name);
  if (changesValues && !isMoving)
    exporter.omissions.add(
      'the colours and attributes of these instances change, and are as at the start of the range',
      name,
    );
  if (tracker.hasReshaped) omitReshaping(exporter, name);

  const counts = tracker.sets().map((set) => set?.count ?? 0);
  const matrices = surveyMatrices(
    context.takes,
    tracker.prototypes.map((_, index) => ({
      isTimed: hasMatrices && tracker.isTimed,
      now: () => tracker.sets()[index]?.matrix ?? IDENTITY,
    })),
  );
  const prototypes = matrices
    .map((matrix, index) => {
      if (matrix.moves && !mayMove) omitMotion(exporter, name);
      const hasRoom = mayMove && (isMoving || (counts[index] ?? 0) <= MAX_NODES);
      const own = mayMove ? matrix : fixedMatrix(matrix.now());
      return { index, matrix: own, ...planPrototype(context, tracker, index, hasRoom) };
    })
    .filter(({ parts, children }) => parts.length || children.length);
  const lives =
    isMoving && prototypes.length ? recordLives(exporter, tracker, prototypes) : undefined;
  return { tracker, prototypes, lives };
}

function planPrototype(
  context: InstanceContext,
  tracker: InstanceTracker,
  index: number,
  mayMove: boolean,
): Pick<PrototypePlan, 'parts' | 'children' | 'allParts'> {
  const { exporter, takes } = context;
  const pieces = tracker.prototypes[index];
  const isTimed = (item: DrawnItem): boolean => item.isTimed(item.matrixPort?.path);
  // A prototype that only travels as a whole does not move within its replicas.
  const matrices = surveyMatrices(
    takes,
    pieces.map(({ drawable: { item }, top, matrix }) => ({
      isTimed: !!top && (isTimed(item) || isTimed(top)),
      now: () => (top ? matrixInPrototype(item, top) : matrix),
    })),
  );
  const parts: PlacedPart[] = [];
  const children: ChildPlan[] = [];
  pieces.forEach((piece, at) => {
    const { item, kind } = piece.drawable;
    const moves = matrices[at].moves || blinks(piece);
    if (kind === 'mesh' && piece.top && item.isTimed(item.contentPath))
      omitReshaping(exporter, item.name);
    if (moves && !mayMove) omitMotion(exporter, item.name);
    if (!mayMove && !isShown(piece)) return;
    if (kind === 'mesh' && !(moves && mayMove)) {
      parts.push(...partsOfPiece(piece, piece.matrix));
      return;
    }
    const nested =
      kind === 'instances'
        ? planInstances(context, tracker.nested(index, piece), mayMove)
        : undefined;
    if (nested && !nested.prototypes.length) return;
    children.push({
      name: nested ? `${item.name} copies` : item.name,
      matrix: mayMove ? matrices[at] : fixedMatrix(piece.matrix),
      isShown: mayMove && blinks(piece) ? () => isShown(piece) : undefined,
      parts: partsOfPiece(piece),
      nested,
    });
  });
  const inner = children.flatMap((child) => [
    ...child.parts,
    ...(child.nested?.prototypes.flatMap((plan) => plan.allParts) ?? []),
  ]);
  return { parts, children, allParts: [...parts, ...inner] };
}

function omitMotion({ omissions }: Exporter, name: string): void {
  omissions.add(
    'there are too many replicas for these to move in each, so they stand as at the start of the range',
    name,
  );
}

function omitReshaping({ omissions }: Exporter, name: string): void {
  omissions.add("a prototype's shape is copied as it is at the start of the range", name);
}

type Arrays = readonly ArrayLike<number>[];

const posesOf = (set?: InstanceSet): Arrays =>
  set?.count ? [set.translations, set.rotations, set.scales] : [];

const valuesOf = (set?: InstanceSet): Arrays =>
  set?.count
    ? [set.colors ?? [], ...set.attributes.filter(isExportedAttribute).map(({ values }) => values)]
    : [];

const areSame = (a: Arrays, b: Arrays = []): boolean =>
  a.length === b.length && a.every((own, index) => areEqual(own, b[index]));

/** Compares the instances at each time with the first. The tracker meets all its prototypes on the way. */
function surveySets(
  { document }: Exporter,
  tracker: InstanceTracker,
): Record<'moves' | 'changesValues' | 'hasMatrices', boolean> {
  const found = { moves: false, changesValues: false, hasMatrices: false };
  const first = tracker.sets();
  if (!tracker.isTimed) return found;
  const { evaluator } = tracker.item;
  const { start } = document.settings;
  const poses = first.map(posesOf);
  // A cloud may reuse its arrays at another time.
  const values = first.map((set) => valuesOf(set).map((array) => Float32Array.from(array)));
  for (const time of timesOf(document, start).values()) {
    evaluator.setTime(time);
    const sets = tracker.sets();
    for (const index of tracker.prototypes.keys()) {
      found.moves ||= !areSame(posesOf(sets[index]), poses[index]);
      found.changesValues ||= !found.moves && !areSame(valuesOf(sets[index]), values[index]);
      found.hasMatrices ||= sets[index]?.matrix !== undefined;
    }
    if (found.moves && tracker.isReplicator) break;
  }
  evaluator.setTime(start);
  return found;
}
