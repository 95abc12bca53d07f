// Which particle each copy stands at, for a shader: the particles' indexes, sorted by prototype and thinned.

import * as TSL from 'three/tsl';
import type { Cloud } from '../../geometry/cloud.ts';
import { ColumnBuffer, ROW_WORDS } from '../../geometry/column-buffer.ts';
import { sortByBin } from '../../kernel/wasm/counting-sort.ts';
import { scratch } from '../../kernel/wasm/scratch.ts';
import { ColumnTexture, intUniform, OwnTextureNode, wordAt, type Int } from '../column-texture.ts';
import { loadBins } from '../instances/placer.ts';

/** The copies of one prototype. */
export interface Span {
  /** Their place in the order. */
  first: number;
  count: number;
}

export class ReplicaOrder {
  /** For each prototype. They are the same objects from frame to frame. */
  readonly spans: Span[] = [];
  /** Of all the spans. */
  count = 0;
  /** 0 where the order is that of the particles, which needs no list. */
  private readonly isListed = intUniform();
  private readonly buffer = new ColumnBuffer(ROW_WORDS);
  private readonly texture = new ColumnTexture();
  private readonly node = new OwnTextureNode(this.texture.texture);

  /** The index of the particle at a place in the order. */
  particleAt(place: Int): Int {
    const listed = TSL.int(wordAt(this.node, place.mul(this.isListed)));
    return place.add(listed.sub(place).mul(this.isListed));
  }

  write(cloud: Cloud, length: number, seed: number, share: number): readonly Span[] {
    const { spans } = this;
    while (spans.length < length) spans.push({ first: 0, count: 0 });
    spans.length = length;
    this.isListed.value = Number(length > 1 || share < 1);
    if (this.isListed.value) this.sort(cloud, seed, share);
    else {
      this.count = cloud.count;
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
      this.count = kept;
      buffer.reset(kept).take(kept);
      scratch().take(order, kept, buffer.words);
    });
    this.texture.show(buffer);
    this.node.value = this.texture.texture;
  }
}
