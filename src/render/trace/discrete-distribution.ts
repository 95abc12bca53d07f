// A discrete distribution, sampled by a binary search of its cumulative weights.

export class DiscreteDistribution {
  readonly total: number;
  private readonly cdf: Float64Array;

  constructor(count: number, weightOf: (index: number) => number) {
    let total = 0;
    this.cdf = new Float64Array(count + 1);
    for (let at = 0; at < count; at++) {
      total += weightOf(at) || 0;
      this.cdf[at + 1] = total;
    }
    this.total = total;
  }

  /** Picks an index with `u`, and remaps `u` to [0, 1) so that it can be used again. */
  sample(sampler: { u: number }): number {
    const { cdf } = this;
    const wanted = sampler.u * this.total;
    let low = 0;
    let high = cdf.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (cdf[middle] <= wanted) low = middle;
      else high = middle;
    }
    sampler.u = (wanted - cdf[low]) / (cdf[high] - cdf[low]);
    return low;
  }

  pmf(index: number): number {
    return (this.cdf[index + 1] - this.cdf[index]) / this.total;
  }
}
