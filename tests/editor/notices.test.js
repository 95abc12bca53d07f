import { expect, onTestFinished, test, vi } from 'vitest';
import { Notices } from '../../src/editor/notices.svelte.ts';
import { build } from '../support/scenes.js';

test('the warning of an edit goes when that fails or is undone, and no other does', async () => {
  const scene = await build(`item.create math a
    item.create math b
    channel.link add a:output b:input1`);
  vi.stubGlobal('requestAnimationFrame', () => 0);
  onTestFinished(() => vi.unstubAllGlobals());
  const notices = new Notices(scene.session);
  scene.runner.watch(notices.watcher(scene.history));
  notices.show('warning', 'Something else');
  const counts = [];
  const edits = ['item.cut a\nnonsense', 'item.cut a', 'item.create time', 'app.undo', 'app.undo'];
  for (const edit of edits) {
    await scene.perform(edit, { step: 'Edit' }).catch(() => undefined);
    counts.push(notices.list.length);
  }
  expect(counts).toEqual([1, 2, 2, 2, 1]);
});
