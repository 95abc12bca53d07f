// Panning and zooming, on Rete's area.

import { Drag, Zoom, type Area } from 'rete-area-plugin';
import type { Box } from '../../commands/layout/card.ts';
import { startsPan } from '../drag.ts';

const MIN_ZOOM = 0.004;
const MAX_ZOOM = 2;
const FRAME_MARGIN = 28;
/** The top margin, which leaves room for the tools. */
const FRAME_TOP = 44;
const FRAME_BOTTOM = 12;
/** A mouse wheel moves at least this many pixels a notch, and only up or down. */
const NOTCH = 40;
/** How much a notch zooms. */
const NOTCH_STEP = 0.16;
/** The milliseconds that a notch takes at least. */
const NOTCH_TIME = 50;
const GESTURE_PAUSE = 250;

/** A wheel or a pinch zooms, and two fingers on a trackpad pan. */
class WheelZoom extends Zoom {
  private lastPan = -Infinity;
  private lastZoom = -Infinity;

  constructor(private readonly area: Area) {
    super(0.1);
  }

  /** A pinch may start on a node, whose presses never bubble. */
  override initialize(...args: Parameters<Zoom['initialize']>): void {
    super.initialize(...args);
    this.container.removeEventListener('pointerdown', this.down);
    this.container.addEventListener('pointerdown', this.down, { capture: true });
  }

  protected override wheel = (event: WheelEvent): void => {
    event.preventDefault();
    const { deltaX, deltaY, deltaMode, ctrlKey, timeStamp } = event;
    const { x, y, k } = this.area.transform;
    const isFingers = deltaMode === 0 && (deltaX !== 0 || Math.abs(deltaY) < NOTCH);
    if (!ctrlKey && (isFingers || timeStamp - this.lastPan < GESTURE_PAUSE)) {
      this.lastPan = timeStamp;
      void this.area.translate(x - deltaX, y - deltaY);
      return;
    }
    // A wheel that sends many events for one notch zooms no faster than one that sends one.
    const most = NOTCH_STEP * Math.min(1, (timeStamp - this.lastZoom) / NOTCH_TIME);
    const steps = Math.sign(deltaY) * (isFingers ? Math.abs(deltaY) / 100 : most);
    this.lastZoom = timeStamp;
    const delta = clampZoom(k * Math.exp(-steps)) / k - 1;
    const { left, top } = this.element.getBoundingClientRect();
    this.onzoom(delta, (left - event.clientX) * delta, (top - event.clientY) * delta, 'wheel');
  };

  /** A double click adds a node. */
  protected override dblclick = (): void => undefined;
}

export function clampZoom(zoom: number): number {
  return Math.max(MIN_ZOOM, Math.min(MAX_ZOOM, zoom));
}

export function enableNavigation(area: Area): void {
  area.setDragHandler(new Drag({ down: startsPan, move: () => true }));
  area.setZoomHandler(new WheelZoom(area));
}

/** The transform that centres `box`. If it does not fit at `minZoom`, its top left corner shows. */
export function framing(box: Box, port: HTMLElement, minZoom = MIN_ZOOM): Area['transform'] {
  const width = port.clientWidth;
  const height = port.clientHeight;
  const fit = Math.min(
    (width - 2 * FRAME_MARGIN) / box.width,
    (height - FRAME_TOP - FRAME_BOTTOM) / box.height,
  );
  const k = Math.max(minZoom, Math.min(1, fit));
  const x = Math.max(FRAME_MARGIN, (width - box.width * k) / 2) - box.x * k;
  const y = Math.max(FRAME_TOP, (height - box.height * k) / 2) - box.y * k;
  return { x: Math.round(x), y: Math.round(y), k };
}
