export { readZip } from '../../commands/zip.ts';
