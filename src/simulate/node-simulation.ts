// The simulation of one node, at any time. Each step has a key and a frame of its own, so it can be cached
// anywhere, baked, and computed in a worker.

import type { Item } from '../document/types.ts';
import type { Problem } from '../geometry/cloud.ts';
import { ColumnBuffer, ROW_WORDS } from '../geometry/column-buffer.ts';
import type { SceneVersion, Services } from '../graph/evaluate/version.ts';
import type { Checkpoint } from './cache.ts';
import type { Clock } from './clock.ts';
import { Simulation, SolverHost } from './host.ts';
import type { KeyedStep, NodeSolver, SolverClass } from './node-solver.ts';
import { copyOf } from './plain-data.ts';
import { Timeline } from './timeline.ts';

/** In steps. */
const WAYPOINT_INTERVAL = 30;

interface Held {
  readonly frame: Checkpoint;
  readonly buffer?: ColumnBuffer;
}

export class NodeSimulation extends Simulation<Checkpoint, KeyedStep<unknown>> {
  protected readonly lastKnown = Infinity;
  /** It is missing while an edit has left the solver unable to start. */
  private current?: Timeline;
  /** Copies of the frames on either side of the last time between steps. */
  private held: Held[] = [];
  /** The memory of those, and of the frames before them that a view still shows. */
  private readonly buffers: ColumnBuffer[] = [];
  private blended?: { key: string; time: number; result: unknown; frame: Checkpoint };

  /** `services` are for the evaluator of its inputs, and so hold the simulations that feed it. */
  constructor(
    readonly solverClass: SolverClass,
    private readonly services: Services,
  ) {
    super();
  }

  /** This and the rest may be used only once `update` has succeeded. */
  get timeline(): Timeline {
    return this.current as Timeline;
  }

  get clock(): Clock {
    return this.timeline.clock;
  }

  get solver(): NodeSolver {
    return this.timeline.solver;
  }

  update(version: SceneVersion, item: Item): this {
    const earlier = this.current;
    if (earlier?.isCurrent(version, item)) return this;
    // If the new timeline cannot be made, the solver is gone, and the live frame with it.
    const { live } = this;
    this.current = undefined;
    this.live = undefined;
    this.current = new Timeline(version, item, this.solverClass, this.services, earlier);
    this.live = live;
    return this;
  }

  /** Whether each of its steps stays in the cache, so that going back and forth in time costs nothing. */
  get isSmall(): boolean {
    const { solver } = this;
    try {
      return !solver.isForwardOnly && Boolean(solver.isSmall?.(this.live ?? this.frameAt(0)));
    } catch {
      // One that cannot start has no frames at all.
      return true;
    }
  }

  /** It names the result at a time, without computing it. */
  keyAt(time: number): string {
    const [before, after] = this.clock.stepsAt(time);
    if (before === undefined) return '';
    return this.timeline.keyAt(after ?? before) + (after === undefined ? '' : ` ${time}`);
  }

  /** Gives the result, and the frame that it leads up to. Before the start there is neither. */
  resultAt(time: number): { result: unknown; frame?: Checkpoint } {
    const before = this.clock.stepBefore(time);
    const after = this.clock.stepAfter(time);
    if (before < 0) return { result: null };
    const key = this.timeline.keyAt(after);
    if (before === after) {
      const frame = this.findHeld(key) ?? this.frameAt(before);
      this.blended = undefined;
      return { result: this.solver.blend(frame, frame, time), frame };
    }
    if (this.blended?.key !== key || this.blended.time !== time) {
      this.blended = undefined;
      this.holdOnly(this.timeline.keyAt(before), key);
      const first = this.hold(before);
      // The later frame is the next earlier one, so copying it now costs nothing more, and a view can show the copy.
      const frame = this.solver.copyInto ? this.hold(after) : this.frameAt(after);
      this.blended = { key, time, result: this.solver.blend(first, frame, time), frame };
    }
    return this.blended;
  }

  /** The next step may overwrite its arrays. */
  frameAt(step: number): Checkpoint {
    return this.find(this.timeline.keyAt(step)) ?? this.advance(step);
  }

  /** Computes up to a step; or, past the deadline, at least one more. Gives the frame that it reached. */
  advance(target: number, deadline = Infinity): Checkpoint {
    for (let step = this.resume(target) + 1; step <= target; step++) {
      this.take(step, this.timeline.inputsAt(step));
      if (performance.now() > deadline) break;
    }
    return this.live as Checkpoint;
  }

  /** What is wrong with the inputs, and what has gone wrong up to this frame. */
  problemsAt(frame?: Checkpoint): Problem[] {
    const own = this.solver.problemsAt?.(frame) ?? [];
    return frame ? own.concat(this.timeline.warningsAt(frame.time)) : own;
  }

  costs(): [item: string, cost: number][] {
    return this.current?.solver.costs() ?? [];
  }

  protected resumable(step: number): Checkpoint | undefined {
    const key = this.timeline.keyAt(step);
    return this.solver.isForwardOnly && this.live?.key !== key ? undefined : this.find(key);
  }

  protected store(step: number, frame: Checkpoint): void {
    const host = this.services.get(SolverHost);
    host.steps++;
    host.cache.offer(frame, {
      isWaypoint: step % WAYPOINT_INTERVAL === 0 || Boolean(this.solver.isSmall?.(frame)),
      isShown: this.clock.showsFrame(step, this.timeline.fps),
      solver: this.solver,
    });
  }

  private find(key: string): Checkpoint | undefined {
    if (this.live?.key === key) return this.live;
    return this.findHeld(key) ?? this.services.get(SolverHost).cache.get(key);
  }

  private findHeld(key: string): Checkpoint | undefined {
    for (const { frame } of this.held) if (frame.key === key) return frame;
    return undefined;
  }

  /** Lets go of all copies but those of two steps, and the one that the next step starts from. */
  private holdOnly(before: string, after: string): void {
    this.held = this.held.filter(
      ({ frame }) => frame.key === before || frame.key === after || frame === this.live,
    );
  }

  /** The frame of a step, which the next step does not overwrite. */
  private hold(step: number): Checkpoint {
    const { solver, held, buffers } = this;
    const found = this.findHeld(this.timeline.keyAt(step)) ?? this.frameAt(step);
    if (found !== this.live || held.some(({ frame }) => frame === found)) return found;
    const isFree = (own: ColumnBuffer): boolean =>
      !own.readers && !held.some(({ buffer }) => buffer === own);
    const buffer = buffers.find(isFree) ?? new ColumnBuffer(ROW_WORDS);
    if (!buffers.includes(buffer)) buffers.push(buffer);
    const frame = solver.copyInto?.(found, buffer) ?? copyOf(found);
    held.push({ frame, buffer });
    return frame;
  }
}
