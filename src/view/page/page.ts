// An exported page. It plays the scene that the page holds, and draws only when something has changed.

import { Scene } from 'three';
import { messageOf } from '../../core/errors.ts';
import { fromBase64 } from '../../core/text.ts';
import { Graphics, type Backend } from '../graphics.ts';
import { Lighting } from '../lighting.ts';
import { openPlayer } from '../player/live-player.ts';
import { controlRows } from './controls.ts';
import { element } from './elements.ts';
import { PageCamera } from './page-camera.ts';
import styles from './page.css?inline';

/** In milliseconds. */
const RETRY_DELAY = 200;

/** A worker that runs the page's own script. */
function workerOf(script: string): Worker {
  const address = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  return new Worker(address);
}

async function start(script: string): Promise<void> {
  const world = new Scene();
  let pending: number | undefined;
  let draw = (): void => undefined;
  function invalidate(): void {
    pending ??= requestAnimationFrame(() => {
      pending = undefined;
      draw();
    });
  }
  const resizing = new ResizeObserver(invalidate);
  const file = fromBase64(document.getElementById('scene')?.textContent ?? '');
  const asked = new URLSearchParams(location.search);
  const hasWorker = navigator.hardwareConcurrency > 1 && asked.get('worker') !== 'off';
  const startWorker = hasWorker ? () => workerOf(script) : undefined;
  let canvas: HTMLCanvasElement | undefined;
  let losses = 0;
  let isReady = false;
  const waiting = element('progress', { ariaLabel: 'Loading' });
  document.body.append(waiting);

  /** Each renderer has a canvas of its own. */
  function openGraphics(backend: Backend): Promise<Graphics> {
    canvas?.remove();
    canvas = element('canvas', { ariaLabel: document.title });
    document.body.prepend(canvas);
    resizing.disconnect();
    resizing.observe(canvas);
    return Graphics.open(canvas, { backend, antialias: true, onLost });
  }

  function onLost(cause: string): void {
    if (!isReady) return;
    console.warn(`The page draws anew with WebGL 2: ${cause}`);
    const reopen = async (): Promise<void> => {
      graphics.dispose();
      graphics = await openGraphics('webgl2');
      camera.connect(graphics.renderer.domElement);
      invalidate();
    };
    const retry = (): void =>
      void setTimeout(() => reopen().catch(retry), RETRY_DELAY * 2 ** Math.min(losses++, 6));
    retry();
  }

  let graphics = await openGraphics(asked.get('backend') === 'webgl2' ? 'webgl2' : 'webgpu');
  const player = await openPlayer(file, { onLoad: invalidate }, console.warn, startWorker);
  world.add(player.object);
  const lighting = new Lighting(world, player.view);
  const camera = await PageCamera.open(player, graphics.renderer.domElement, invalidate);
  waiting.remove();
  isReady = true;
  if (graphics.loss !== undefined) onLost(graphics.loss);
  const { start, end } = player.range;
  player.isPlaying = !matchMedia('(prefers-reduced-motion: reduce)').matches;

  const button = element('button', {
    onclick() {
      player.isPlaying = !player.isPlaying;
      invalidate();
    },
  });
  const playhead = element('input', {
    type: 'range',
    ariaLabel: 'Time',
    min: String(start),
    max: String(end),
    step: 'any',
  });
  playhead.oninput = () => {
    player.isPlaying = false;
    player.setTime(playhead.valueAsNumber);
  };
  const rows = controlRows(player.scene);
  if (rows.length)
    document.body.append(
      element('details', { open: true }, element('summary', {}, document.title), ...rows),
    );
  document.body.append(element('footer', {}, button, playhead));

  draw = () => {
    const { renderer } = graphics;
    const { clientWidth: width, clientHeight: height } = renderer.domElement;
    if (graphics.loss !== undefined) return;
    if (width && height) graphics.resize(width, height);
    world.updateMatrixWorld();
    lighting.update(renderer);
    player.view.update();
    if (width && height) renderer.render(world, camera.cameraFor(width / height));
    graphics.rest();
    playhead.valueAsNumber = player.time;
    button.ariaLabel = button.title = player.isPlaying ? 'Pause' : 'Play';
    if (player.isPlaying) invalidate();
  };
  // The time moves on once for each picture, before the camera and the shadows are fitted.
  world.matrixWorldAutoUpdate = false;
  player.scene.subscribe(invalidate);
  invalidate();
  const rigwire = {
    player,
    get backend(): Backend {
      return graphics.backend;
    },
  };
  Object.assign(window, { rigwire });
}

/** Call it while the page's script runs. */
export function showPage(): void {
  document.head.append(element('style', {}, styles));
  start(document.currentScript?.textContent ?? '').catch((error) =>
    document.body.replaceChildren(
      element('p', { role: 'alert' }, `This scene cannot be played: ${messageOf(error)}`),
    ),
  );
}
