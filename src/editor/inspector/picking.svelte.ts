// The one colour picker, which any swatch can call up.

export interface Pick {
  readonly label: string;
  readonly swatch: HTMLElement;
  /** In linear RGB. */
  readonly color: readonly number[];
  set(color: readonly number[], gesture?: object): void;
}

export const picking = new (class {
  current = $state.raw<Pick>();
})();
