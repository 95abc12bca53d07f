// The way into this folder.

import { card } from '../card-deformation.ts';
import { MeshDeformation } from './mesh-deformation.ts';

/** From now on, views deform on the graphics card. */
export function deformOnCard(): void {
  card.createDeformation = () => new MeshDeformation();
}
