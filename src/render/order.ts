// TRANSITION
export * from './request.ts';
export type { RenderRequest as Order } from './request.ts';
