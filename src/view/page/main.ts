// The script of an exported page. It plays the scene that the page holds, and draws only when something has changed.

import { Scene, WebGPURenderer } from 'three/webgpu';
import { messageOf } from '../../core/errors.ts';
import { fromBase64 } from '../../core/text.ts';
import { playScene, type LivePlayer } from '../player/player.ts';
import { Lighting } from '../lighting.ts';
import { controlRows } from './controls.ts';
import { element } from './elements.ts';
import { PageCamera } from './page-camera.ts';
import styles from './page.css?inline';

async function start(): Promise<void> {
  const canvas = element('canvas', { ariaLabel: document.title });
  const world = new Scene();
  document.body.append(canvas);
  let pending: number | undefined;
  let draw = (): void => undefined;
  function invalidate(): void {
    pending ??= requestAnimationFrame(() => {
      pending = undefined;
      draw();
    });
  }
  const renderer = await new WebGPURenderer({
    canvas,
    antialias: true,
    alpha: true,
    forceWebGL: true,
  }).init();
  renderer.shadowMap.enabled = true;
  const player = (await playScene(
    fromBase64(document.getElementById('scene')?.textContent ?? ''),
    world,
    { onLoad: invalidate },
  )) as LivePlayer;
  const lighting = new Lighting(world, player.view);
  const camera = new PageCamera(player, canvas, invalidate);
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
    const { clientWidth: width, clientHeight: height } = canvas;
    const ratio = Math.min(devicePixelRatio, 2);
    if (canvas.width !== Math.floor(width * ratio) || canvas.height !== Math.floor(height * ratio))
      renderer.setDrawingBufferSize(width, height, ratio);
    world.updateMatrixWorld();
    lighting.update(renderer);
    player.view.update();
    if (width && height) renderer.render(world, camera.cameraFor(width / height));
    playhead.valueAsNumber = player.time;
    button.ariaLabel = button.title = player.isPlaying ? 'Pause' : 'Play';
    if (player.isPlaying) invalidate();
  };
  // The time moves on once for each picture, before the camera and the shadows are fitted.
  world.matrixWorldAutoUpdate = false;
  player.scene.subscribe(invalidate);
  new ResizeObserver(invalidate).observe(canvas);
  Object.assign(window, { rigwire: { player } });
}

document.head.append(element('style', {}, styles));
start().catch((error) =>
  document.body.replaceChildren(
    element('p', { role: 'alert' }, `This scene cannot be played: ${messageOf(error)}`),
  ),
);
