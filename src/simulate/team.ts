// TRANSITION
export { canShare, MAX_THREADS } from '../core/threads.ts';
export { stopHelpers } from '../fields/chunks.ts';
