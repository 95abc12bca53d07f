// Lets the volume emitter fill a mesh. That takes a search tree, which the player fetches only for a scene that does it.

import { portable, solids, treeOfSurface, type FlatTree } from '../../src/api/internal.ts';
import { defineEmission } from './steady-emission.ts';
import { meshVolumes, volumeFinder } from './volumes.ts';

const placeInMesh = portable(
  ({ within, contains }) =>
    (tree: FlatTree, point: Float64Array) => {
      within(tree, point);
      return contains(tree, point);
    },
  solids,
);

meshVolumes.treeOf = treeOfSurface;
meshVolumes.emission = defineEmission(128, volumeFinder(placeInMesh));
