import { toSrgb } from '../../media/images/sample.ts';
import { defineMonitor } from '../../kit/define-monitor.ts';

const LEVELS = 256;

defineMonitor({
  name: 'histogram',
  label: 'Histogram',
  help: 'How many pixels have each level of red, green and blue, from black at the left to white.',
  draw({ data }, { width, height, data: canvas }) {
    const bins = Math.min(width, LEVELS);
    const counts = new Uint32Array(3 * bins);
    for (let at = 0; at < data.length; at += 4) {
      if (!data[at + 3]) continue;
      for (let part = 0; part < 3; part++) {
        const level = Math.round((LEVELS - 1) * toSrgb(Math.min(Math.max(data[at + part], 0), 1)));
        counts[3 * Math.floor((level * bins) / LEVELS) + part]++;
      }
    }
    const peak = Math.max(1, ...counts);
    for (let x = 0; x < width; x++) {
      for (let part = 0; part < 3; part++) {
        const reach = Math.ceil(
          (height * counts[3 * Math.floor((x * bins) / width) + part]) / peak,
        );
        for (let y = height - reach; y < height; y++) canvas[4 * (y * width + x) + part] = 230;
      }
    }
  },
});
