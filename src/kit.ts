// `rigwire/kit`: what a plug-in needs, by subject.

export * from './api/nodes.ts';
export * from './api/kernel.ts';
export * from './api/geometry.ts';
export * from './api/fields.ts';
export * from './api/drawing.ts';
export * from './api/particles.ts';
export * from './api/solvers.ts';
export * from './api/shading.ts';
export * from './api/application.ts';
