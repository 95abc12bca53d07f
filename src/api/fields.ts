// Fields and deformers.

export { deform } from '../fields/deformer-stack.ts';
export { sampleField } from '../fields/mesh-fields.ts';
export {
  /** @deprecated Use the `skin` deformer, or add your own with `defineDeformer`. */
  influencesOf,
  /** @deprecated Use the `skin` deformer, or add your own with `defineDeformer`. */
  skinPoints,
} from '../fields/skin.ts';
export { defineDeformer } from '../kit/define-deformer.ts';
export type { Joint } from '../kit/deformer.ts';
export type { Field } from '../kit/field.ts';
