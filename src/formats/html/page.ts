// One file with the player, three.js and the scene in it. Its policy lets it contact no host.

import script from 'virtual:page-script';
import { REFERENCE } from '../../graph/compose/relations.ts';
import { stemOf } from '../../scene/files/source.ts';
import { withBase } from '../../graph/compose/inherit.ts';
import type { Warn } from '../../core/errors.ts';
import { encodeText, toBase64 } from '../../core/text.ts';
import type { Item } from '../../document/types.ts';
import { controlsOf, whyUncontrollable } from '../../kit/controls.ts';
import { isHeard } from '../../kit/item-traits.ts';
import { pluginOf } from '../../kit/registry.ts';
import { warnOfPlayback } from '../../commands/scene/export-notes.ts';
import type { LiveScene } from '../../scene/live-scene.ts';
import { Omissions } from '../common/omissions.ts';
import { writeBundle } from '../rigwire/bundle.ts';

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; connect-src data:; img-src data:";

const escaped = (text: string): string =>
  text.replace(/[<>&"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** A referenced file may be in a format that the page cannot read, so what it says is written out. */
function resolved(item: Item): Item {
  const whole = { ...withBase(item), origin: undefined, base: undefined, files: undefined };
  if (whole.type !== REFERENCE) return whole;
  return {
    ...whole,
    type: 'assembly',
    values: new Map([...whole.values].filter(([path]) => path !== 'file')),
  };
}

export function writePage(
  { store, composed }: LiveScene,
  fileName: string,
  warn: Warn,
): Uint8Array {
  const omissions = new Omissions();
  for (const item of composed.items.values()) {
    if (pluginOf(item))
      omissions.add("the page has no plug-in's code, so these compute nothing", item.name);
    if (isHeard(item))
      omissions.add('the page plays no sound, though what follows it moves', item.name);
  }
  for (const { item, port, label } of controlsOf(composed)) {
    const cause = whyUncontrollable(item, port);
    if (cause) omissions.add(`a control is left out where ${cause}`, label);
  }
  omissions.messages().forEach((message) => warn(message));
  warnOfPlayback(store, warn);
  const items = new Map([...store.items].map(([id, item]) => [id, resolved(item)]));
  return encodeText(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${escaped(stemOf(fileName))}</title>
<link rel="icon" href="data:,">
<body>
<script type="application/zip" id="scene">${toBase64(writeBundle({ ...store.snapshot(), items }))}</script>
<script>${script}</script>
</html>
`);
}
