// The passes of one step, in order. Kernels that follow each other are fused into one loop, with the
// integrator among them; only a plain function, or a change of range, ends a loop.

import { BORN } from '../../geometry/cloud.ts';
import { input, type Scalar } from '../../kernel/expression.ts';
import { COLUMN } from '../../kernel/hoist.ts';
import type { Signal } from '../../kernel/wasm/simd.ts';
import { columnsOf, initialOf } from '../../kit/features.ts';
import type { KernelPass, Pass, ScriptPass, Phase } from '../../kit/filter.ts';
import { END, MIDDLE, START, type FilterCapture, type Member } from './filter-capture.ts';
import { expire, integrateMotion } from './motion.ts';
import { clock, SUMMED, TracedParticle } from './traced-particle.ts';

/** Every particle, those born in this step, or those that the last emitter added. */
export type Range = 'all' | 'born' | 'own';

export interface Segment {
  readonly kind: 'loop';
  readonly range: Range;
  readonly changed: Map<string, Scalar>;
  readonly signal: Signal;
  /** Whether the particles have already moved when it begins. */
  readonly isLate: boolean;
}

export interface Script {
  readonly kind: 'script';
  readonly member: Member;
  readonly pass: ScriptPass<unknown>;
}

export interface Clear {
  readonly kind: 'clear';
  readonly columns: string[];
}

export interface Sequence {
  readonly parts: (Segment | Script | Clear)[];
  /** The columns that its expressions read, by the `part` of their inputs. */
  readonly names: string[];
}

type FilterPass = readonly [Member, Pass<unknown, unknown>];

export const isScript = (pass: Pass<unknown, unknown>): pass is ScriptPass<unknown> =>
  'run' in pass;

/** A feature that nothing writes is a constant. Which ones are written shows only by tracing. */
export function sequenceOf(filters: FilterCapture, members: readonly Member[]): Sequence {
  const written = new Set([BORN, ...columnsOf('pos'), ...columnsOf('vel')]);
  for (;;) {
    const { size } = written;
    const sequence = new Sequencer(filters, members, written).run();
    for (const part of sequence.parts) {
      if (part.kind === 'loop') for (const column of part.changed.keys()) written.add(column);
      if (part.kind === 'script')
        for (const column of part.pass.writes?.flatMap(columnsOf) ?? []) written.add(column);
    }
    if (written.size === size) return sequence;
  }
}

class Sequencer {
  private readonly sequence: Sequence = { parts: [], names: [] };
  private readonly inputs = new Map<string, Scalar>();
  /** The sums of the derivative stage are zero until something adds to them. */
  private readonly zeros = new Set(SUMMED.flatMap(columnsOf));
  private readonly passes: FilterPass[];
  private trace: TracedParticle;
  private isLate = false;
  private hasMoved = false;

  constructor(
    private readonly filters: FilterCapture,
    private readonly members: readonly Member[],
    private readonly written: ReadonlySet<string>,
  ) {
    this.passes = members.flatMap((member) =>
      member.passes.map((pass): FilterPass => [member, pass]),
    );
    this.trace = this.begin();
  }

  run(): Sequence {
    const { filters } = this;
    for (const entry of this.passesOf('pre')) this.addPass(entry, clock.start, START);

    const pushes = this.passesOf('derivative');
    const scripts = pushes.filter(([, pass]) => isScript(pass));
    const summed = scripts.flatMap(
      ([, pass]) => (pass as ScriptPass).writes?.flatMap(columnsOf) ?? [],
    );
    const cleared = summed.filter((column) => this.zeros.delete(column));
    if (cleared.length) this.sequence.parts.push({ kind: 'clear', columns: cleared });
    for (const entry of scripts) this.addPass(entry, clock.start, MIDDLE);

    const forces = {
      gravity: filters.own('gravity'),
      drag: filters.own('drag')[0],
      index: this.members.length,
    };
    integrateMotion(this.trace, forces, (probe, now) => {
      for (const [member, pass] of pushes)
        if (!isScript(pass)) filters.traceFilter(member, pass, probe, now, MIDDLE);
    });
    this.hasMoved = true;

    const after = this.passesOf('post');
    const colliders = after.filter(([, pass]) => pass.collides);
    if (colliders.length > 1)
      after.splice(after.indexOf(colliders[colliders.length - 1]) + 1, 0, ...colliders);
    for (const entry of after) this.addPass(entry, clock.end, END);
    expire(this.trace);
    this.flush('all');
    return this.sequence;
  }

  private passesOf(phase: Phase): FilterPass[] {
    return this.passes.filter(([, pass]) => (pass.stage ?? 'pre') === phase);
  }

  private addPass([member, pass]: FilterPass, now: Scalar, moment: number): void {
    if (pass.kind === 'particle')
      return this.filters.traceFilter(member, pass, this.trace, now, moment);
    this.flush('all');
    if (isScript(pass)) this.sequence.parts.push({ kind: 'script', member, pass });
    else this.initializeNewborn(member, pass);
  }

  private initializeNewborn(member: Member, pass: KernelPass<unknown>): void {
    this.filters.traceFilter(member, pass, this.trace, this.trace.get(BORN), MIDDLE);
    this.trace.set('posPrev', this.trace.vector('pos'));
    this.flush(pass.isOwn ? 'own' : 'born');
  }

  private flush(range: Range): void {
    const { changed, signal } = this.trace;
    for (const [column, value] of changed) {
      const isSame =
        typeof value === 'number' && !this.written.has(column)
          ? value === initialOf(column)
          : value === this.inputs.get(column);
      if (isSame) changed.delete(column);
      else this.zeros.delete(column);
    }
    if (changed.size || signal[0] !== 0)
      this.sequence.parts.push({ kind: 'loop', range, changed, signal, isLate: this.isLate });
    this.isLate = this.hasMoved;
    this.trace = this.begin();
  }

  private begin(): TracedParticle {
    return new TracedParticle(
      (column) => this.stored(column),
      this.written,
      this.filters.own('ageMax')[0],
    );
  }

  private stored(column: string): Scalar {
    if (this.zeros.has(column) || !this.written.has(column)) return initialOf(column);
    const value = this.inputs.get(column) ?? input(COLUMN, this.sequence.names.push(column) - 1);
    this.inputs.set(column, value);
    return value;
  }
}
