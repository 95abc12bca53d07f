// A spreadsheet's rows of totals, which are no data.

const AVERAGES = 'averages?|avg|mean|median|mittelwert|durchschnitt|moyenne|promedio|平均';
const WORDS = [
  '(grand |sub-?|sous-)?tota(ls?|le|li|ux|les|al|lt)|sum(me|ma|a|mary)?|som(me|ma|a)?|Σ|∑',
  '(zwischen|gesamt|end)summe|(ins)?gesamt(ergebnis)?|ergebnis|razem|celkem|yhteensä|összesen|toplam',
  'итого?|всего|合計|合计|总计|總計|小計|小计|합계|총계',
  AVERAGES,
];
const SUMMARY = new RegExp(`^(${WORDS.join('|')})(\\s*[(:].*|\\.|\\s+(general|général))?$`, 'iu');
/** Labels of totals that may also be data, such as Somalia's code SOM. With rows below them, they count as data. */
const DOUBTFUL = new RegExp(`^(${AVERAGES}|som(ma|a)?|suma)$`, 'iu');
/** These are names of things too, so they count only below another summary. */
const STATISTIC = /^(min(imum)?|max(imum)?|count|anzahl|st(d|andard)?\.? ?dev\w*|sd|variance)\W*$/i;
/** 0, 1, 2, 3 ends in its sum by chance. It takes so many rows above to rule that out, in one column and in several. */
const BEYOND_CHANCE = { single: 6, several: 4 };
/** A sheet adds up what it holds, and shows that rounded. Whole numbers with no label must be exact, or 1, 2, 4 … 1,024 would end in a sum. */
const TOLERANCE = 1e-3;

/** Gives the numbers of those rows. `columns` has NaN in a gap. */
export function findTotals(
  rows: readonly (readonly string[])[],
  columns: readonly Float64Array[],
): Set<number> {
  const totals = new Set<number>();
  const labels = rows.map((cells) => cells.find((cell) => SUMMARY.test(cell)));
  const uses = new Map<string, number>();
  for (const label of labels) if (label) uses.set(label, (uses.get(label) ?? 0) + 1);

  /** Whether each of its numbers is the sum of the data above it, from `first` on. */
  const addsUp = (first: number, row: number): boolean => {
    let exceedsAll = false;
    for (const values of columns) {
      if (Number.isNaN(values[row])) continue;
      let sum = 0;
      let largest = 0;
      for (let at = first; at < row; at++) {
        if (totals.has(at) || Number.isNaN(values[at])) continue;
        sum += values[at];
        largest = Math.max(largest, Math.abs(values[at]));
      }
      const tolerance = labels[row] || values.some((value) => value % 1) ? TOLERANCE : 0;
      if (Math.abs(values[row] - sum) > tolerance * Math.max(largest, Math.abs(sum))) return false;
      exceedsAll ||= Math.abs(sum) > largest;
    }
    return exceedsAll;
  };

  const isStatistic = (cells: readonly string[]): boolean =>
    cells.some((cell) => STATISTIC.test(cell));
  const lastData = rows.findLastIndex((cells, row) => !labels[row] && !isStatistic(cells));
  /** Whether a label surely marks a total. One that recurs may be a category, as in a census. */
  const isClear = (label: string, row: number): boolean =>
    uses.get(label) === 1 && (row > lastData || !DOUBTFUL.test(label));

  let group = 0;
  let isBelowSummary = false;
  rows.forEach((cells, row) => {
    const label = labels[row];
    if (label) isBelowSummary ||= isClear(label, row) || addsUp(group, row);
    else isBelowSummary &&= isStatistic(cells);
    if (isBelowSummary) totals.add(row);
    if (label) group = row + 1;
  });
  const last = rows.length - 1;
  const filled = columns.filter((values) => !Number.isNaN(values[last])).length;
  const isBeyondChance = last >= BEYOND_CHANCE[filled > 1 ? 'several' : 'single'];
  const standsOut = !rows[last][0] && !!rows[last - 1]?.[0];
  if ((standsOut || labels[last] || isBeyondChance) && addsUp(0, last)) totals.add(last);
  return totals.size < rows.length ? totals : new Set();
}
