// TRANSITION: import these from job-worker.ts
export { copyOf, delegate } from './job-worker.ts';
