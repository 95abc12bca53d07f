// The one colour picker, which any swatch can call up.

export interface ColorRequest {
  readonly label: string;
  readonly swatch: HTMLElement;
  /** In linear RGB. */
  readonly color: readonly number[];
  set(color: readonly number[], gesture?: object): void;
}

export const colorPicker = new (class {
  request = $state.raw<ColorRequest>();
})();
