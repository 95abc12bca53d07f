// Chooses among many things by their weights.

export class Odds {
  readonly total: number;
  private readonly sums: Float64Array;

  constructor(count: number, weightOf: (index: number) => number) {
    let total = 0;
    this.sums = new Float64Array(count + 1);
    for (let at = 0; at < count; at++) this.sums[at + 1] = total += weightOf(at) || 0;
    this.total = total;
  }

  /** It uses `u`, and leaves in it a number that is as good as new. */
  choose(dice: { u: number }): number {
    const { sums } = this;
    const wanted = dice.u * this.total;
    let low = 0,
      high = sums.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (sums[middle] <= wanted) low = middle;
      else high = middle;
    }
    dice.u = (wanted - sums[low]) / (sums[high] - sums[low]);
    return low;
  }

  chanceOf(index: number): number {
    return (this.sums[index + 1] - this.sums[index]) / this.total;
  }
}
