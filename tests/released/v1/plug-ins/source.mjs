import { channel, createCloud, defineSource, stillParticles, vectorOf } from 'rigwire/kit';

const described = (type, help) => ({ type, label: type, category: 'Particles', help });

defineSource({
  ...described('stairs', 'Points at (n, n², 0), of size n + 1.'),
  inputs: { amount: channel.integer('How many.', { default: 4 }) },
  particles({ amount }) {
    const cloud = createCloud(amount, { size: '' });
    const [x, y] = vectorOf(cloud, 'pos');
    for (let index = 0; index < amount; index++) {
      x[index] = index;
      y[index] = index ** 2;
      cloud.columns.get('size')[index] = index + 1;
    }
    return stillParticles(cloud);
  },
});

defineSource({
  ...described('sunk', 'Lowers each particle by its size. Its cloud is made field by field.'),
  inputs: { source: channel.particles('The particles.') },
  particles: ({ source }) => ({
    key: () => `sunk ${source.key()}`,
    frames: () => [],
    cloud() {
      const { time, count, ids, columns } = source.cloud();
      const sunk = columns.get('pos.Y').map((y, index) => y - columns.get('size')[index]);
      return { time, count, ids, columns: new Map(columns).set('pos.Y', sunk) };
    },
  }),
});
