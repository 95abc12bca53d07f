// Particles as a shader reads them. The card holds the frames on either side of the time, and blends them as
// geometry/blend.ts does. It also works out what follows from the columns: tints, ages and lives.

import * as TSL from 'three/tsl';
import { Vector4, type Node } from 'three/webgpu';
import { bindSample } from '../fields/binding.ts';
import { ID_MASK } from '../fields/elements.ts';
import { defaultSample } from '../fields/samples.ts';
import { betweenOf, BORN, thinCloud, type Between, type Cloud } from '../geometry/cloud.ts';
import { ColumnBuffer, ROW_WORDS } from '../geometry/column-buffer.ts';
import type { Float } from '../kernel/tsl.ts';
import { isAttributeSample, TINT } from '../shade/attributes.ts';
import {
  ColumnTexture,
  floatOf,
  intUniform,
  OwnTextureNode,
  wordAt,
  type Int,
} from './column-texture.ts';
import { elementNodes } from './element-texture.ts';
import { FrameTexture, IDS, isAgeSample, type Place } from './frame-texture.ts';

/** A particle's index in each of two frames, which is negative in one that lacks it; or its index in the only one. */
type Indexes = readonly [before: Int, after?: Int];

/** How the shader finds one column. */
class Slot {
  /** The index of its first number in each frame, or −1. */
  readonly firsts = [intUniform(), intUniform()];
  readonly stride = intUniform();
  /** The later frame's share in it. */
  readonly share = TSL.uniform(0);
  /** Its value where it is not stored. */
  readonly constant = TSL.uniform(0);
  /** Whether only the blending of positions reads it. */
  isForBlending = true;
  private readonly missing: number;

  constructor(readonly name: string) {
    this.missing = defaultSample(name);
  }

  /** A feature is there if the later frame has it, and anything else if the earlier one does. */
  point(before: Place, after: Place, share: number): void {
    const { isCarried } = before;
    const deciding = isCarried || after.isCarried ? before : after;
    const isStored = deciding.first >= 0;
    this.firsts[0].value = isStored ? before.first : -1;
    this.firsts[1].value = isCarried || after.isCarried ? -1 : after.first;
    this.stride.value = deciding.stride;
    this.share.value = after.changesGradually && !isCarried ? share : 0;
    this.constant.value = isStored ? 0 : (deciding.constant ?? this.missing);
  }
}

/** Both values are computed. Branches this small only make a shader slow to compile. */
const choose = <Type>(condition: Node<'bool'>, yes: Node<Type>, no: Node<Type>): Node<Type> =>
  TSL.Var(TSL.uniformFlow(TSL.select(condition, yes, no))) as Node as Node<Type>;

export class ParticleTexture {
  /** By sample: its value for the particle at the index. */
  readonly nodes: ReadonlyMap<string, Float>;
  readonly count = intUniform();
  /** The time since the earlier frame, and until the later one; the time itself; and the age at which particles end. */
  private readonly clock = TSL.uniform(new Vector4());
  private readonly isBetween = intUniform();
  /** For each particle, where its run is in the table of runs; and then that table. */
  private readonly runs = new ColumnBuffer(ROW_WORDS);
  private readonly runsTexture = new ColumnTexture();
  private readonly runsNode = new OwnTextureNode(this.runsTexture.texture);
  private readonly frameNodes = [0, 1].map(() => new OwnTextureNode(this.runsTexture.texture));
  private readonly frames: FrameTexture[];
  private readonly slots: Slot[] = [];
  /** How many slots a single frame needs. They come first. */
  private readonly slotsOfFrame: number;
  private readonly thinned = new ColumnBuffer(ROW_WORDS);
  private shown?: Cloud;
  private limit = Infinity;

  /** `nodesOf` says in which stage of a shader each sample is read. */
  constructor(samples: readonly string[], index: Int, nodesOf = elementNodes) {
    const indexes = new Map<Int, Indexes>();
    this.nodes = nodesOf(samples, index, (sample, element) => {
      const own = indexes.get(element) ?? this.indexesOf(element);
      indexes.set(element, own);
      const single = this.sample(sample, [element]);
      return TSL.select(this.isBetween.equal(1), this.sample(sample, own), single) as Float;
    });
    this.slots.sort((a, b) => Number(a.isForBlending) - Number(b.isForBlending));
    this.slotsOfFrame = this.slots.filter(({ isForBlending }) => !isForBlending).length;
    const names = this.slots.map(({ name }) => name);
    this.frames = [new FrameTexture(names), new FrameTexture(names)];
  }

  read(sample: string): Float | undefined {
    return this.nodes.get(sample);
  }

  /** Shows the particles that `thinCloud` would keep, in their order, and says how many they are. */
  write(whole: Cloud, limit = Infinity): number {
    if (whole === this.shown && limit === this.limit) return this.count.value;
    this.shown = whole;
    this.limit = limit;
    const { frames, slots } = this;
    const cloud = thinCloud(whole, limit, this.thinned);
    const found = betweenOf(cloud);
    const between = found && hasSameColumns(found) ? found : undefined;
    const before = between?.before ?? cloud;
    const after = between?.after ?? cloud;

    // In playback the later frame becomes the earlier one, and is on the card already.
    if (frames[1].cloud === before || (between && frames[0].cloud === after)) frames.reverse();
    frames[0].load(before, between ? slots.length : this.slotsOfFrame);
    if (between) {
      frames[1].load(after, slots.length);
      this.writeRuns(between);
    }
    const later = frames[between ? 1 : 0];
    this.frameNodes[0].value = frames[0].texture;
    this.frameNodes[1].value = later.texture;

    const { time, ageMax = 0 } = cloud;
    const share = between ? (time - before.time) / (after.time - before.time) : 0;
    for (let at = 0; at < slots.length; at++)
      slots[at].point(frames[0].places[at], later.places[at], share);
    this.clock.value.set(time - before.time, after.time - time, time, ageMax);
    this.isBetween.value = between ? 1 : 0;
    return (this.count.value = cloud.count);
  }

  dispose(): void {
    for (const texture of [...this.frames, this.runsTexture]) texture.dispose();
    this.shown = undefined;
  }

  private writeRuns(between: Between): void {
    const { table, length, count } = between.runs();
    const { words } = this.runs.reset(count + length);
    this.runs.take(count + length);
    for (let run = 0, at = 0; run < length; at = table[run + 2], run += 3) {
      words.fill(count + run, at, table[run + 2]);
      words[count + run] = table[run];
      words[count + run + 1] = table[run + 1];
    }
    this.runsTexture.show(this.runs);
    this.runsNode.value = this.runsTexture.texture;
  }

  private indexesOf(element: Int): Indexes {
    const word = (at: Int): Int => TSL.int(wordAt(this.runsNode, at));
    const run = word(element).toVar();
    return [word(run).add(element).toVar(), word(run.add(1)).add(element).toVar()];
  }

  private sample(name: string, indexes: Indexes): Float {
    const column = (own: string): Float => this.column(own, indexes);
    const age = (): Float => {
      const isKnown = this.slot(BORN).firsts[0].greaterThanEqual(0);
      return choose(isKnown, this.clock.z.sub(column(BORN)).max(0), TSL.float(0));
    };
    const part = TINT.indexOf(name);
    if (part === 3) return column('dissolve').clamp().oneMinus();
    if (part >= 0) return column(`color.${'RGB'[part]}`).mul(column('luminance')).max(0);
    if (isAgeSample(name))
      return choose(this.slot(name).firsts[0].lessThan(0), age(), column(name));
    if (isAttributeSample(name) && !/^attribute:pos\./.test(name)) return column(name);

    const position = (axis: number): Float => this.position('XYZ'[axis], indexes);
    const found = bindSample<Float>(name, {
      standard: (attribute, axis) => (attribute === 'position' ? position(axis) : undefined),
      attribute: () => [0, 1, 2].map(position),
      other: ({ sample }) => {
        if (sample === 'id') return this.id(indexes);
        if (sample === 'age') return age();
        const value = column(sample);
        return sample === 'life' ? choose(value.equal(0), this.clock.w, value) : value;
      },
      constant: TSL.float,
    });
    return found ?? TSL.float(defaultSample(name));
  }

  private slot(name: string, isForBlending = false): Slot {
    const slot = this.slots.find((other) => other.name === name) ?? new Slot(name);
    if (!this.slots.includes(slot)) this.slots.push(slot);
    slot.isForBlending &&= isForBlending;
    return slot;
  }

  private word({ firsts, stride }: Slot, index: Int, frame: number): Node<'uint'> {
    return wordAt(this.frameNodes[frame], index.mul(stride).add(firsts[frame]));
  }

  private value(slot: Slot, index: Int, frame: number): Float {
    const stored = floatOf(this.word(slot, index, frame));
    return choose(slot.firsts[frame].lessThan(0), slot.constant, stored);
  }

  private column(name: string, [before, after]: Indexes): Float {
    const slot = this.slot(name);
    const start = this.value(slot, before, 0);
    if (!after) return start;
    const end = this.value(slot, after, 1);
    const isBlended = after.greaterThanEqual(0).and(slot.share.greaterThan(0));
    const lasting = choose(isBlended, start.add(slot.share.mul(end.sub(start))), start);
    return choose(before.lessThan(0), end, lasting);
  }

  private id([before, after]: Indexes): Float {
    const slot = this.slot(IDS);
    const start = this.word(slot, before, 0);
    const id = after ? choose(before.lessThan(0), this.word(slot, after, 1), start) : start;
    return TSL.float(id.bitAnd(TSL.uint(ID_MASK)));
  }

  private position(axis: string, [before, after]: Indexes): Float {
    const place = this.slot(`pos.${axis}`);
    const p0 = this.value(place, before, 0);
    if (!after) return p0;
    const p1 = this.value(place, after, 1);
    const velocity = this.slot(`vel.${axis}`, true);
    const v0 = this.value(velocity, before, 0);
    const v1 = this.value(velocity, after, 1);
    const { x: since, y: until } = this.clock;
    const span = since.add(until);
    const { share } = place;
    const bend = v0.sub(v1).mul(span);
    const misfit = p1.sub(p0).sub(v0.add(v1).mul(span).mul(0.5));
    const fits = TSL.float(misfit.abs().lessThanEqual(bend.abs().mul(0.05)));
    const lift = bend.mul(share).mul(share.oneMinus()).mul(0.5).mul(fits);
    const blended = p0.add(share.mul(p1.sub(p0))).add(lift);
    const lasting = choose(after.lessThan(0), p0.add(v0.mul(since)), blended);
    return choose(before.lessThan(0), p1.sub(v1.mul(until)), lasting);
  }
}

/** Frames that differ in their features are blended by the processor. Only a cache of a changing source has such. */
function hasSameColumns({ before, after }: Between): boolean {
  let isSame = before.columns.size === after.columns.size;
  for (const name of after.columns.keys()) isSame &&= before.columns.has(name);
  return isSame;
}
