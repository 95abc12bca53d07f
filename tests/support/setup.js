// Test files share their modules, which saves loading them for each. So what one registers is taken out after it.

import { afterAll } from 'vitest';
import '../../src/builtins.ts';
import { plugins, registries } from '../../src/core/plugins.ts';

const before = registries.map(({ entries }) => new Set(entries.keys()));

afterAll(() => {
  plugins.clear();
  registries.forEach(({ entries, owners }, at) => {
    owners.clear();
    for (const name of entries.keys()) if (!before[at]?.has(name)) entries.delete(name);
  });
});
