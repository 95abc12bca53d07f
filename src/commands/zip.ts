// TRANSITION
export { readZip } from '../scene/files/zip.ts';
