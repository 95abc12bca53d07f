import type { deform } from 'rigwire/kit';

/** What applies a mesh's deformers. `mesh-deformers.ts` fills it in. */
export const deforming: { deform?: typeof deform } = {};
