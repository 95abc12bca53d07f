import '@fontsource-variable/inter/wght.css';
import './theme.css';
import '../builtins.ts';
import { mount, tick } from 'svelte';
import { shareClipboard } from './clipboard.ts';
import { defineViewCommands } from './commands/view-commands.ts';
import { Desk } from './desk.svelte.ts';
import { watchFocus } from './focus.ts';
import { theme } from './theme.svelte.ts';

theme.start();
watchFocus();
const desk = new Desk();
defineViewCommands(desk);
const [{ default: App }] = await Promise.all([import('./App.svelte'), desk.start()]);
shareClipboard(desk.session, () => desk.editor.refresh());
mount(App, { target: document.body, props: { desk } });
await tick();

Object.assign(window, {
  rigwire: {
    get scene() {
      return desk.editor.scene;
    },
  },
});

addEventListener('hashchange', () => void desk.openLink());
// A browser that refuses it, as a private window may, only has no editor offline.
if (import.meta.env.PROD)
  navigator.serviceWorker?.register('service-worker.js').catch(() => undefined);
