// An emitter's rate that changes with time. What drives it decides where, and how closely, it is sampled.

import { timesOf } from '../../document/keyframes.ts';
import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import { expressionsOf } from '../../kernel/graph.ts';
import type { Port } from '../../kit/ports.ts';
import { requirePort } from '../../kit/registry.ts';
import { inRange, isHost } from '../../kit/steps.ts';
import type { Plan } from '../../graph/plan/compile.ts';
import type { Operation, PlacedItem } from '../../graph/plan/graph.ts';
import type { Member } from './filter-capture.ts';
import { integrate, lowerBound, type Effort, type Integral } from './integrate.ts';

/** Between two keys a curve is one cubic, which Simpson's rule integrates exactly. */
const KEYED: Effort = { spacing: Infinity, budget: 1024 };
const WIRED: Effort = { spacing: 1 / 4000, budget: 8192 };
/** Through a plain function, such as a sound or a spring, each sample costs more. */
const WIRED_SLOWLY: Effort = { spacing: 1 / 1000, budget: 1024 };
const FINEST_SPACING = 1 / 32000;
/** A rate that needs one of these anew for each sample is read once from key to key. */
const COSTLY = /^(geometry|surface|particles)$/;
/** An edge this near to the end of a step lies on it. */
const ON_A_STEP = 1e-9;

export class VaryingRate {
  /** While it is off, the rate counts as 0. */
  readonly enable: Port;
  /** The times at which it may jump or bend, in rising order. */
  private readonly edges: Float64Array;
  private readonly effort?: Effort;

  constructor(
    private readonly evaluator: Evaluator,
    readonly member: Member,
    readonly port: Port,
  ) {
    const { plan, version } = evaluator;
    this.enable = requirePort(member.placed.item, 'enable');
    const drivers = timedDriversOf(plan, member.placed, [port, this.enable]);
    const curves = plan.curves.filter(
      ({ operation, segments }) => !segments && drivers.has(plan.operations[operation]),
    );
    const keyed = new Set(curves.map(({ operation }) => plan.operations[operation]));
    const timesByCurve = [...keyed].map(({ owner, port: { path } }) => {
      const keys = version.document.items.get(owner.item.id)?.keys.get(path);
      return keys ? [...timesOf(keys)] : [];
    });
    const others = [...drivers].filter((operation) => !keyed.has(operation));
    const isCostly = others.some((operation) => COSTLY.test(operation.port.type));
    const moments = isCostly
      ? []
      : others.flatMap((operation) => constantsOf(evaluator, operation));
    this.edges = Float64Array.from(new Set(timesByCurve.flat().concat(moments))).sort();
    if (isCostly) return;

    const hasPlainFunction = others.some(({ routine }) => isHost(routine));
    const isKeyed = keyed.size > 0 && !others.length;
    const { spacing, budget } = isKeyed ? KEYED : hasPlainFunction ? WIRED_SLOWLY : WIRED;
    // Keys that are repeated or retimed take effect at other times than their own.
    const areKeysMoved = hasPlainFunction || curves.some(({ ends }) => ends !== undefined);
    const needed = areKeysMoved ? shortestGapOf(timesByCurve) / 2 : Infinity;
    this.effort = { spacing: Math.min(spacing, Math.max(needed, FINEST_SPACING)), budget };
  }

  /** Nothing, if it stays the same throughout. It sets the evaluator's time. */
  over(start: number, end: number): Integral | undefined {
    const { edges, effort } = this;
    const within = edges.subarray(
      lowerBound(edges, start + ON_A_STEP),
      lowerBound(edges, end - ON_A_STEP),
    );
    return integrate((time) => this.at(time), [start, ...within, end], effort);
  }

  private at(time: number): number {
    const { evaluator, port } = this;
    const { base } = this.member.placed;
    evaluator.setTime(time);
    if (!evaluator.readSlot(base + this.enable.index)) return 0;
    return inRange(port, evaluator.readSlot(base + port.index) as number) as number;
  }
}

export function varyingRatesOf(evaluator: Evaluator, members: readonly Member[]): VaryingRate[] {
  return members.flatMap((member) => {
    const { placed } = member;
    const port = placed.layout.channels.find(({ spec }) => spec.isRate);
    const inputs = port ? [port, requirePort(placed.item, 'enable')] : [];
    return port && inputs.some((input) => evaluator.isTimed(placed, input))
      ? new VaryingRate(evaluator, member, port)
      : [];
  });
}

/** The operations by which time reaches these inputs. */
function timedDriversOf(plan: Plan, { base }: PlacedItem, inputs: Port[]): Set<Operation> {
  const drivers = new Set<Operation>();
  const follow = (slot: number): void => {
    const source: Operation | undefined = plan.operations[plan.producer[plan.root[slot]]];
    if (source?.timed) drivers.add(source);
  };
  for (const { index } of inputs) follow(base + index);
  for (const { args } of drivers) args.forEach(follow);
  return drivers;
}

/**
 * The numbers that an operation holds or is given. Any of them may be a time that it compares the time
 * with, so sampling there finds a pulse from `A > 2 && A < 2.0001`, however short it is.
 */
function constantsOf(evaluator: Evaluator, { routine, args }: Operation): number[] {
  const given = args.flatMap((slot) =>
    evaluator.isSlotTimed(slot) ? [] : [evaluator.readSlot(slot)],
  );
  const written = isHost(routine)
    ? []
    : expressionsOf(routine.outputs.flatMap(({ values }) => values)).flatMap((node) =>
        'args' in node ? node.args : [],
      );
  return [...given, ...written].filter((value): value is number => Number.isFinite(value));
}

function shortestGapOf(timesByCurve: number[][]): number {
  let shortest = Infinity;
  for (const times of timesByCurve)
    for (let at = 1; at < times.length; at++)
      shortest = Math.min(shortest, times[at] - times[at - 1]);
  return shortest;
}
