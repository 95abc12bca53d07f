// Image monitors, such as a histogram: each draws what it finds in an image.

import { guarded, Registry } from '../core/plugins.ts';

/** RGBA from the top left. */
export interface Picture<Data> {
  readonly width: number;
  readonly height: number;
  readonly data: Data;
}

export interface Monitor {
  readonly name: string;
  readonly label: string;
  readonly help: string;
  /** Its width over its height. Left out, it is 2. */
  readonly aspect?: number;
  /** The image is linear. The canvas is sRGB, and starts black. */
  draw(image: Picture<Float32Array>, canvas: Picture<Uint8ClampedArray>): void;
}

/** @internal */
export const monitors = new Registry<Monitor>('monitor');

/** Adds an image monitor: a picture, such as a histogram, that is drawn from an image or a render. */
export function defineMonitor(monitor: Monitor): void {
  monitors.add(monitor.name, guarded(monitor));
}
