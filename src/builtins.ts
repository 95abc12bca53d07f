// Loads the built-in nodes, commands, formats, services and monitors. Each registers itself, as a plug-in's would.

import './document/drafts.ts';
import './media/images/codecs.ts';

import.meta.glob('../nodes/*/*.ts', { eager: true });
import.meta.glob('./commands/builtin/*.ts', { eager: true });
// A file goes to the first reader that recognizes it, and a scene's names may look like any other format.
import.meta.glob('./formats/rigwire/readers.ts', { eager: true });
import.meta.glob('./formats/*/format.ts', { eager: true });
import.meta.glob(['./commands/services/*.ts', './render/monitors/*.ts', './render/commands.ts'], {
  eager: true,
});
