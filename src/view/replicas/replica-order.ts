// Which particle each copy stands at, for a shader: the particles' indexes, sorted by prototype and thinned.

import * as TSL from 'three/tsl';
import type { Cloud } from '../../geometry/cloud.ts';
import { ColumnBuffer, ROW_WORDS } from '../../geometry/column-buffer.ts';
import { sortByBin } from '../../kernel/wasm/array-routines.ts';
import { scratch } from '../../kernel/wasm/scratch.ts';
import { ColumnTexture, OwnTextureNode, wordAt, type Int } from '../column-texture.ts';
import { loadBins } from '../instances/placer.ts';

/** The copies of one prototype. */
export interface Span {
  /** Their place in the order. It is −1 where they are all the particles, which need no list. */
  first: number;
  count: number;
}

export class ReplicaOrder {
  /** For each prototype. They are the same objects from frame to frame. */
  readonly spans: Span[] = [];
  private readonly buffer = new ColumnBuffer(ROW_WORDS);
  private readonly texture = new ColumnTexture();
  private readonly node = new OwnTextureNode(this.texture.texture);

  /** The index of the particle of the instance that is being drawn. */
  particleAt(first: Int): Int {
    const instance = TSL.int(TSL.instanceIndex);
    const isListed = TSL.int(first.greaterThanEqual(0));
    const listed = TSL.int(wordAt(this.node, first.add(instance).mul(isListed)));
    return instance.add(listed.sub(instance).mul(isListed));
  }

  write(cloud: Cloud, length: number, seed: number, share: number): readonly Span[] {
    const { spans } = this;
    while (spans.length < length) spans.push({ first: -1, count: 0 });
    spans.length = length;
    if (length > 1 || share < 1) this.sort(cloud, seed, share);
    else {
      spans[0].first = -1;
      spans[0].count = cloud.count;
    }
    return spans;
  }

  dispose(): void {
    this.texture.dispose();
  }

  private sort(cloud: Cloud, seed: number, share: number): void {
    const { spans, buffer } = this;
    const { count } = cloud;
    scratch().within(() => {
      const bins = loadBins(cloud, spans.length, seed, share, 0, count);
      const order = scratch().allocate(count);
      const ends = sortByBin(count, bins, spans.length + 1, order) / 4;
      let kept = 0;
      spans.forEach((span, at) => {
        span.first = kept;
        kept = scratch().words[ends + at];
        span.count = kept - span.first;
      });
      buffer.reset(kept).take(kept);
      scratch().take(order, kept, buffer.words);
    });
    this.texture.show(buffer);
    this.node.value = this.texture.texture;
  }
}
