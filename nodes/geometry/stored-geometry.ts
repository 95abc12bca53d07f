import { channel, defineNode } from 'rigwire/kit';
import { decodeMesh } from '../../src/api/internal.ts';

defineNode({
  type: 'storedGeometry',
  label: 'Stored geometry',
  category: 'Geometry',
  help: 'Geometry that is kept in a file of the scene. Importing a model makes these.',
  inputs: { file: channel.file('A .mesh file.', { tucked: true }) },
  outputs: { geometry: channel.geometry('The shape.') },
  evaluate({ file: { path, bytes } }) {
    if (!path) return { geometry: null };
    if (!bytes) throw new Error(`the file ${path} is missing`);
    try {
      return { geometry: decodeMesh(bytes) };
    } catch (cause) {
      throw new Error(`${path} cannot be read: ${(cause as Error).message}`, { cause });
    }
  },
});
