// Cameras and lights, with their values animated through pointers.

import type { Node } from '@gltf-transform/core';
import { KHRLightsPunctual } from '@gltf-transform/extensions';
import type { CameraDrawable, LightDrawable } from '../../scene/drawables/drawable.ts';
import type { DrawnItem } from '../../scene/drawables/drawn-item.ts';
import { cameraOf, lightOf } from '../../scene/drawables/optics.ts';
import type { Exporter } from './exporter.ts';

/** glTF requires a far plane of an orthographic camera. */
const DEEP = 1e6;

function isAnyTimed(item: DrawnItem): boolean {
  const inputs = item.placed.layout.channels.filter(({ role }) => role === 'input');
  return item.isTimed('worldVisible', ...inputs.map(({ path }) => path));
}

export function addCamera(exporter: Exporter, start: CameraDrawable, node: Node): void {
  const { gltf, omissions } = exporter;
  const { item } = start;
  const camera = gltf
    .createCamera(node.getName())
    .setType(start.orthographic ? 'orthographic' : 'perspective');
  const zfar = ({ near, far }: CameraDrawable): number =>
    Number.isFinite(far) ? far : near + DEEP;
  const fields: Record<
    string,
    [(lens: CameraDrawable) => number, (value: number) => unknown] | false
  > = {
    znear: [({ near }) => near, (x) => camera.setZNear(x)],
    zfar: (start.orthographic || Number.isFinite(start.far)) && [zfar, (x) => camera.setZFar(x)],
    yfov: !start.orthographic && [({ height }) => height, (x) => camera.setYFov(x)],
    aspectRatio: !start.orthographic &&
      start.aspect > 0 && [({ aspect }) => aspect || start.aspect, (x) => camera.setAspectRatio(x)],
    ymag: start.orthographic && [({ height }) => height / 2, (x) => camera.setYMag(x)],
    xmag: start.orthographic && [
      ({ height, aspect }) => (height / 2) * (aspect || 1),
      (x) => camera.setXMag(x),
    ],
  };
  // The library gives every camera a far plane, and its types offer no way to remove that.
  Reflect.apply(camera.setZFar, camera, [undefined]);
  const switches = item.isTimed('projection');
  if (switches)
    omissions.add('a camera that changes its projection keeps its first lens', node.getName());

  for (const [field, entry] of Object.entries(fields)) {
    if (!entry) continue;
    const [read, set] = entry;
    set(read(start));
    if (switches || !isAnyTimed(item)) continue;
    const pointer = { list: 'cameras', members: () => gltf.getRoot().listCameras(), owner: camera };
    exporter.animate({ ...pointer, path: `${camera.getType()}/${field}` }, () =>
      read(cameraOf(item)),
    );
  }
  node.setCamera(camera);
}

export function addLight(exporter: Exporter, { item, shape }: LightDrawable, node: Node): void {
  const extension = exporter.gltf.createExtension(KHRLightsPunctual);
  const read = (): { color: [number, number, number] } & Record<
    'intensity' | 'range' | 'innerAngle' | 'outerAngle',
    number
  > => {
    const { color, intensity, ...rest } = lightOf(item, { kind: 'light', shape });
    // glTF's colours stop at 1, so what is above that moves into the intensity.
    const peak = Math.max(1, ...color);
    const shown = Number(item.isVisible());
    return {
      ...rest,
      color: [color[0] / peak, color[1] / peak, color[2] / peak],
      intensity: intensity * peak * shown,
    };
  };
  const { color, intensity, range, innerAngle, outerAngle } = read();
  const light = extension
    .createLight(node.getName())
    .setType(shape)
    .setColor(color)
    .setIntensity(intensity)
    .setRange(range || null);
  const isSpot = shape === 'spot';
  if (isSpot) light.setInnerConeAngle(innerAngle).setOuterConeAngle(outerAngle);
  node.setExtension(extension.extensionName, light);
  if (!isAnyTimed(item)) return;

  const pointer = {
    list: `extensions/${extension.extensionName}/lights`,
    members: () => extension.listProperties(),
    owner: light,
  };
  const animate = (path: string, sample: () => number | number[]): void =>
    exporter.animate({ ...pointer, path }, sample);
  animate('color', () => read().color);
  animate('intensity', () => read().intensity);
  if (range) animate('range', () => read().range || DEEP);
  if (isSpot) animate('spot/innerConeAngle', () => read().innerAngle);
  if (isSpot) animate('spot/outerConeAngle', () => read().outerAngle);
}
