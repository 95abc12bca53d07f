// Motion paths: where the selected items go over the scene's range, with a tick at each frame and a cross at each key.

import { Group, Matrix4 } from 'three';
import { timesOf } from '../../document/keyframes.ts';
import type { Item } from '../../document/types.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { layoutOf } from '../../kit/registry.ts';
import type { Editor } from '../editor.svelte.ts';
import { Lines } from './lines.ts';
import { CROSS, type Point } from './shapes.ts';

const MAX_ITEMS = 20;
const MAX_SAMPLES = 2000;
/** The milliseconds that sampling may take from one picture. */
const BUDGET = 12;

interface Path {
  readonly points: Point[];
  readonly keys: Point[];
}

export class Paths {
  readonly object = new Group();
  private readonly curves = new Lines('#7ccdf5', false);
  private readonly keys = new Lines('#ff8f6b', false);
  /** The old path shows until the new one is whole. */
  private readonly known = new Map<
    string,
    { version: string; path?: Path; work?: Generator<void, Path | undefined> }
  >();

  constructor(private readonly editor: Editor) {
    this.object.add(this.curves, this.keys);
  }

  /** Says whether all of them are whole. */
  update(selection: ReadonlySet<string>, distance: number): boolean {
    const { editor, known } = this;
    const { evaluation, composed } = editor.scene;
    const version = `${editor.revision} ${evaluation.overrides.revision}`;
    const deadline = performance.now() + BUDGET;
    const items = [...selection].slice(-MAX_ITEMS).flatMap((id) => composed.items.get(id) ?? []);
    for (const id of known.keys()) if (!selection.has(id)) known.delete(id);
    let isWhole = true;
    for (const item of evaluation.isSetup ? [] : items) {
      const old = known.get(item.id);
      const entry =
        old?.version === version
          ? old
          : { version, path: old?.path, work: this.sample(item, evaluation.probe(item)) };
      known.set(item.id, entry);
      while (entry.work) {
        const step = entry.work.next();
        if (step.done) {
          entry.path = step.value;
          entry.work = undefined;
        }
        if (performance.now() > deadline) break;
      }
      isWhole &&= !entry.work;
      if (entry.path) this.trace(entry.path, distance);
    }
    for (const lines of [this.curves, this.keys]) lines.commit();
    return isWhole;
  }

  dispose(): void {
    for (const lines of [this.curves, this.keys]) lines.dispose();
  }

  private trace({ points, keys }: Path, distance: number): void {
    const at = (point: Point, size: number): Matrix4 =>
      new Matrix4().makeScale(size, size, size).setPosition(...point);
    this.curves.trace(points.slice(1).flatMap((point, before) => [points[before], point]));
    for (const point of points.length <= MAX_SAMPLES / 4 ? points : [])
      this.curves.trace(CROSS, at(point, distance / 400));
    for (const point of keys) this.keys.trace(CROSS, at(point, distance / 90));
  }

  /** A scene with a simulation has no paths, since sampling would simulate on the main thread. */
  private *sample(item: Item, evaluator: Evaluator): Generator<void, Path | undefined> {
    const { start, end, fps } = this.editor.scene.range;
    const placed = evaluator.plan.items.get(item.id);
    const port = layoutOf(item).ports.get('worldMatrix');
    if (!placed || !port || evaluator.hasHistory || !evaluator.isTimed(placed, port))
      return undefined;
    const count = Math.max(1, Math.min(MAX_SAMPLES, Math.round((end - start) * fps)));
    const keyTimes = new Set(
      [...item.keys].flatMap(([path, keys]) => (path.startsWith('pos') ? [...timesOf(keys)] : [])),
    );
    const path: Path = { points: [], keys: [] };
    const wanted = [
      [
        path.points,
        Array.from({ length: count + 1 }, (_, step) => start + ((end - start) * step) / count),
      ],
      [
        path.keys,
        [...keyTimes].filter((time) => time >= start && time <= end).slice(0, MAX_SAMPLES),
      ],
    ] as const;
    for (const [found, times] of wanted) {
      for (const time of times) {
        evaluator.setTime(time);
        found.push((evaluator.read(placed, port) as number[]).slice(12, 15) as Point);
        yield;
      }
    }
    return path;
  }
}
