import { splitDuration } from '../../graph/evaluate/timings.ts';
import { formatNumber } from '../display.ts';

/** From blue, for a thousandth of the greatest cost or less, to red. */
export function heatColor(cost: number, greatest: number): string {
  const share = Math.max(0, 1 + Math.log10(cost / greatest) / 3) || 0;
  return `hsl(${Math.round(220 * (1 - share))} 80% 52%)`;
}

export function describeCost(cost: number): string {
  const [amount, unit] = splitDuration(cost);
  return `${formatNumber(amount)} ${unit}`;
}
