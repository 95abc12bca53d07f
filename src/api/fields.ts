// Fields and deformers.

export { deform } from '../fields/deformer-stack.ts';
export { sampleField } from '../fields/mesh-fields.ts';
export { influencesOf, skinPoints } from '../fields/skin.ts';
export { defineDeformer, type Joint } from '../kit/define-deformer.ts';
export type { Field } from '../kit/field.ts';
