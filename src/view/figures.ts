// The three.js object for each kind of item, and how it follows the item's channels.

import { DirectionalLight, Group, LineSegments, MathUtils, Mesh } from 'three';
import { Object3D, PerspectiveCamera, PointLight, Points, SpotLight, type Light } from 'three';
import type { Prototypes } from '../scene/replicas.ts';
import type { Actor, Role } from '../scene/stage.ts';
import { backdropFigure } from './backdrop.ts';
import { replicatorFigure } from './instances.ts';
import { pointsFigure } from './points.ts';
import type { Resources } from './resources.ts';

/** The most that one item draws of its particles. */
export interface Limits {
  readonly points: number;
  readonly triangles: number;
}

export interface Setting {
  readonly resources: Resources;
  readonly prototypes: Prototypes;
  readonly limits: Limits;
  /** The one that counts. */
  readonly environment?: Actor;
}

export interface Figure {
  readonly object: Object3D;
  /** How many particles the limits have left out. */
  omitted?: number;
  update(actor: Actor, setting: Setting): void;
  dispose?(): void;
}

const DRAWABLES: Record<string, new () => Object3D> = {
  triangles: Mesh,
  lines: LineSegments,
  points: Points,
};
const FARTHEST = 2e6;

function meshFigure(): Figure {
  const object = new Group();
  const update: Figure['update'] = (actor, { resources }) => {
    const { parts, materials } = actor.surface();
    const isChanging = actor.isTimed(actor.shapePath);
    const children = object.children as Mesh[];
    const fits = (part: (typeof parts)[number], index: number): boolean =>
      children[index] instanceof DRAWABLES[part.topology];
    if (children.length !== parts.length || !parts.every(fits)) {
      object.clear();
      const flags = { matrixAutoUpdate: false };
      for (const { topology } of parts) object.add(Object.assign(new DRAWABLES[topology](), flags));
    }
    parts.forEach((part, index) => {
      const { material, shadows } = resources.look(
        actor.evaluator,
        materials[index],
        part.topology === 'triangles' ? 'solid' : 'strokes',
      );
      const geometry = resources.geometry(part, isChanging ? children[index] : undefined);
      Object.assign(children[index], { geometry, material }, shadows);
    });
  };
  return { object, update };
}

/** One camera object serves both projections, so an application can keep hold of it. */
function cameraFigure(): Figure {
  const camera = new PerspectiveCamera();
  const update: Figure['update'] = (actor) => {
    const { orthographic, height, aspect, near, far } = actor.lens();
    camera.aspect = aspect || camera.aspect;
    camera.near = near;
    camera.far = Math.min(far, FARTHEST);
    Object.assign(camera, {
      isPerspectiveCamera: !orthographic,
      isOrthographicCamera: orthographic,
    });
    if (orthographic) {
      const [x, y] = [(height / 2) * camera.aspect, height / 2];
      camera.projectionMatrix.makeOrthographic(-x, x, y, -y, camera.near, camera.far);
      camera.projectionMatrixInverse.copy(camera.projectionMatrix).invert();
    } else {
      camera.fov = MathUtils.radToDeg(height);
      camera.updateProjectionMatrix();
    }
  };
  return { object: camera, update };
}

function lightFigure(light: Light): Figure {
  if (light instanceof SpotLight || light instanceof DirectionalLight) {
    light.add(light.target);
    light.target.position.set(0, 0, -1);
  }
  const update: Figure['update'] = (actor) => {
    const { color, intensity, range, innerAngle, outerAngle } = actor.glow();
    light.color.fromArray(color);
    light.intensity = intensity;
    light.castShadow = actor.read<boolean>('shadows');
    if (light instanceof PointLight || light instanceof SpotLight) light.distance = range;
    if (light instanceof SpotLight) {
      light.angle = outerAngle;
      light.penumbra = 1 - innerAngle / outerAngle;
    }
  };
  return { object: light, update, dispose: () => light.dispose() };
}

const FIGURES: Record<Role, () => Figure> = {
  locator: () => ({ object: new Object3D(), update: () => undefined }),
  mesh: meshFigure,
  points: pointsFigure,
  replicator: replicatorFigure,
  camera: cameraFigure,
  pointLight: () => lightFigure(new PointLight()),
  spotLight: () => lightFigure(new SpotLight()),
  directionalLight: () => lightFigure(new DirectionalLight()),
  environment: backdropFigure,
};

export function createFigure(role: Role): Figure {
  return FIGURES[role]();
}
