// The floor grid.

import {
  BufferGeometry,
  Color,
  Float32BufferAttribute,
  LineBasicMaterial,
  LineSegments,
  Vector3,
  type Object3D,
  type PerspectiveCamera,
} from 'three';

const CELLS = 16;
/** How far the grid lies behind a floor, as a share of the camera's distance. That is a few pixels. */
const CLEARANCE = 1 / 150;
/** It moves away by no more than this share, however low the camera is. */
const MOST_PUSH = 0.2;
const [LINE, X_AXIS, Z_AXIS] = ['#59616f', '#d0707a', '#6f9be0'].map((hex) => new Color(hex));

/**
 * A floor of unit cells that fades away from the origin. Each side of a cell is its own segment,
 * because some drivers drop a whole line that passes behind the camera.
 */
export function createGrid(): LineSegments<BufferGeometry, LineBasicMaterial> {
  const positions: number[] = [];
  const colors: number[] = [];
  const add = (x: number, z: number, color: Color): void => {
    positions.push(x, 0, z);
    colors.push(...color, 0.6 * Math.max(0, 1 - Math.hypot(x, z) / CELLS));
  };
  for (let line = -CELLS; line <= CELLS; line++) {
    for (let along = -CELLS; along < CELLS; along++) {
      for (const end of [along, along + 1]) add(end, line, line ? LINE : X_AXIS);
      for (const end of [along, along + 1]) add(line, end, line ? LINE : Z_AXIS);
    }
  }
  const geometry = new BufferGeometry()
    .setAttribute('position', new Float32BufferAttribute(positions, 3))
    .setAttribute('color', new Float32BufferAttribute(colors, 4));
  const material = new LineBasicMaterial({
    vertexColors: true,
    transparent: true,
    depthWrite: false,
  });
  return new LineSegments(geometry, material);
}

/**
 * A line's depth is off by up to a pixel, so it would show through a floor at zero as specks. The grid is
 * therefore pushed away along the lines of sight, which changes its depth and not its place in the picture.
 */
export function placeGrid(
  grid: Object3D,
  cell: number,
  camera: PerspectiveCamera,
  distance: number,
): void {
  if (camera.isPerspectiveCamera) {
    const push = Math.min((CLEARANCE * distance) / Math.abs(camera.position.y), MOST_PUSH);
    grid.position.copy(camera.position).multiplyScalar(-push);
    grid.scale.setScalar(cell * (1 + push));
  } else {
    const sight = camera.getWorldDirection(new Vector3());
    const push = Math.min(CLEARANCE / Math.abs(sight.y), MOST_PUSH);
    grid.position.copy(sight).multiplyScalar(push * distance);
    grid.scale.setScalar(cell);
  }
}
