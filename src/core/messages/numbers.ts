// Numbers as a locale writes them. Commands and files always have a decimal point.

export class NumberStyle {
  readonly decimal: string;
  /** What stands between the numbers of a list. */
  readonly separator: string;

  constructor(tag: string) {
    const parts = new Intl.NumberFormat(tag, { numberingSystem: 'latn' }).formatToParts(0.5);
    this.decimal = parts.find(({ type }) => type === 'decimal')?.value ?? '.';
    this.separator = this.decimal === ',' ? '; ' : ', ';
  }

  /** Without groups, so that it can be edited. */
  format(value: number, decimals: number): string {
    const text =
      Math.abs(value) >= 1e7 ? value.toExponential(2) : Number(value.toFixed(decimals)) + 0;
    return String(text).replace('.', this.decimal);
  }

  /**
   * Typed text, with each number in it as commands take it. The locale's other mark is a decimal mark
   * too, unless it sets off thousands.
   */
  normalize(typed: string): string {
    const other = this.decimal === ',' ? '.' : ',';
    return typed
      .replaceAll('−', '-')
      .replace(/(\d)['’\u00a0\u202f](?=\d{3}(?!\d))/g, '$1')
      .replace(/\d*(?:[.,]\d+)+/g, (number) => {
        const group = /\..*,|,.*\./.exec(number)?.[0][0] ?? other;
        const isGrouped = /^[1-9]\d{0,2}(_\d{3})+([.,]\d+)?$/.test(number.replaceAll(group, '_'));
        return (isGrouped ? number.replaceAll(group, '') : number).replaceAll(',', '.');
      });
  }
}
