// All the English that the editor shows, by message table: from its source, and from the declarations.

import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'svelte/compiler';
import { UNIT_CHOICES } from '../../src/commands/builtin/preferences.ts';
import { commands } from '../../src/commands/define-command.ts';
import { INTERPOLATIONS } from '../../src/document/types.ts';
import { defineViewCommands } from '../../src/editor/commands/view-commands.ts';
import { channelTypes } from '../../src/kit/channel-types.ts';
import { monitors } from '../../src/kit/define-monitor.ts';
import { EMPTY_LAYOUT } from '../../src/kit/layout.ts';
import { packages, withPackage } from '../../src/kit/packages.ts';
import { labelOf } from '../../src/kit/ports.ts';
import { nodeTypes, requireType } from '../../src/kit/registry.ts';
import { OUTPUT_NAMES } from '../../src/render/outputs.ts';
import { EXAMPLES } from './scenes.js';

const sources = readdirSync('src/editor', { recursive: true })
  .filter((name) => /\.(ts|svelte)$/.test(name))
  .map((name) => ({ name, code: readFileSync(`src/editor/${name}`, 'utf8') }));

/** Words that stand in a template as they are. */
export function literalTexts() {
  const found = [];
  const visit = (node, file) => {
    if (!node || typeof node !== 'object' || /Directive/.test(node.type)) return;
    if (node.type === 'Attribute' && !/label$|^title$|^placeholder$/.test(node.name)) return;
    if (node.type === 'Text' && /[a-z]{2}/i.test(node.data.replace('Rigwire', '')))
      found.push(`${file}: ${node.data}`);
    for (const child of Object.values(node)) visit(child, file);
  };
  for (const { name, code } of sources)
    if (name.endsWith('.svelte')) visit(parse(code, { modern: true }).fragment, name);
  return found;
}

function namesOfType({ label, category, shownBy, pairLabel, actions = {}, layout }) {
  const pair = shownBy && [
    `${label} ${requireType(shownBy).label.toLowerCase()}`,
    `${label} ${category.toLowerCase()}`,
  ];
  const channels = shownOf(layout).flatMap((port) => [labelOf(port), port.spec.options]);
  return [label, category, pairLabel ?? pair, Object.keys(actions), channels];
}

const shownOf = ({ channels }) => channels.filter(({ spec }) => !spec.internal);

export function englishTexts() {
  defineViewCommands();
  const added = [...packages().values()].map((own) => ({
    ...own,
    layout: withPackage(EMPTY_LAYOUT, own.name),
  }));
  const types = [...nodeTypes(), ...added];
  const calls = sources.flatMap(({ code }) => [
    ...code.matchAll(/\b(?:t|message)\(\s*(['"])(.+?)\1/g),
  ]);
  const tables = {
    // Of a menu's path, each part is shown by itself.
    editor: calls.map(([, , text]) => (/^\w+\/\w+$/.test(text) ? text.split('/') : text)),
    names: [
      types.map(namesOfType),
      commands().map(({ label, category, menu = [], args }) => [
        label,
        category,
        menu.map((entry) => [entry.path.split('/'), entry.label, entry.note]),
        Object.values(args).map(({ options }) => options),
      ]),
      monitors.list().map(({ label }) => label),
      EXAMPLES.map((file) => file[0].toUpperCase() + file.slice(1, -13).replaceAll('-', ' ')).map(
        (name) => name.replace(/^Ik /, 'IK '),
      ),
      [...channelTypes.entries.keys()],
      Object.values(UNIT_CHOICES),
      INTERPOLATIONS,
      OUTPUT_NAMES,
      [
        'Outputs',
        'Rendering',
        'Baking',
        'Exporting',
        'Freezing',
        'off',
        'animated',
        'all',
        'true',
        'false',
      ],
    ],
    help: [
      types.map(({ help, layout }) => [help, shownOf(layout).map(({ spec }) => spec.help)]),
      commands().map(({ help, args }) => [help, Object.values(args).map((spec) => spec.help)]),
      monitors.list().map(({ help }) => help),
      'A user channel.',
    ],
  };
  return Object.fromEntries(
    Object.entries(tables).map(([table, texts]) => [
      table,
      [...new Set(texts.flat(Infinity).filter(Boolean))],
    ]),
  );
}
