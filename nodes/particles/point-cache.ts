import { channel, defineSource } from 'rigwire/kit';
import { recordedParticles } from '../../src/api/internal.ts';

defineSource({
  type: 'pointCache',
  label: 'Point cache',
  category: 'Particles',
  help: 'Passes particles on until it is frozen. Then it plays its own copy, which is saved with the scene.',
  keywords: 'freeze bake record',
  actions: { Freeze: 'particles.freeze', Thaw: 'particles.thaw' },
  inputs: {
    source: channel.particles('What it freezes.', { takesOver: true }),
    file: channel.file('The frozen frames.', { tucked: true }),
    time: channel.time("The scene's time, unless set.", { follows: 'time', tucked: true }),
  },
  particles({ source, file: { path, bytes }, time }) {
    if (!path) return source;
    if (!bytes) throw new Error(`the file ${path} is missing`);
    try {
      return recordedParticles(bytes, time);
    } catch (cause) {
      throw new Error(`${path} cannot be read: ${(cause as Error).message}`, { cause });
    }
  },
});
