import '@fontsource-variable/inter/wght.css';
import './theme.css';
import '../builtins.ts';
import { mount, tick } from 'svelte';
import { shareClipboard } from './clipboard.ts';
import { defineViewCommands } from './commands/view-commands.ts';
import { Application } from './application.svelte.ts';
import { watchFocus } from './focus.ts';
import { openLink, start } from './startup.ts';
import { theme } from './theme.svelte.ts';

theme.start();
watchFocus();
const app = new Application();
defineViewCommands(app.dock, app.actions, app.scenes);
const [{ default: App }] = await Promise.all([import('./App.svelte'), start(app)]);
shareClipboard(app.session, () => app.scenes.editor.refresh());
mount(App, { target: document.body, props: { app } });
await tick();

Object.assign(window, {
  rigwire: {
    get scene() {
      return app.scenes.editor.scene;
    },
  },
});

addEventListener('hashchange', () => void openLink(app.scenes));
// A browser that refuses it, as a private window may, only has no editor offline.
if (import.meta.env.PROD)
  navigator.serviceWorker?.register('service-worker.js').catch(() => undefined);
