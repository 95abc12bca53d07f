// The schema and the reference pages come from the declarations. `npm run reference` rewrites them.

import { readFileSync } from 'node:fs';
import { toJsonSchema } from '@valibot/to-json-schema';
import Ajv from 'ajv';
import { expect, test, vi } from 'vitest';
import { commands, usageOf } from '../src/commands/define-command.ts';
import { services } from '../src/commands/define-service.ts';
import { describeArgument } from '../src/commands/describe.ts';
import { inCommandUnits } from '../src/commands/syntax/value-text.ts';
import { publishedSchema } from '../src/document/schema.ts';
import { TABLE } from '../src/formats/modo/table.ts';
import { rulesOf } from '../src/formats/modo/translation.ts';
import { EMPTY_LAYOUT } from '../src/kit/layout.ts';
import { packages, withPackage } from '../src/kit/packages.ts';
import { nodeTypes } from '../src/kit/registry.ts';
import { kitSubjects } from './support/kit-reference.js';
import { EXAMPLES } from './support/scenes.js';

const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
const page = (...parts) => `${parts.flat(Infinity).filter(Boolean).join('\n\n')}\n`;

function rangeOf({ role, spec, leaves }) {
  const span = role === 'output' ? undefined : (spec.range ?? spec.clampsTo);
  if (!span) return '';
  const [low, high] = span.map((end) => (spec.ordered ? end : inCommandUnits(leaves[0], end)));
  return span[1] === Infinity ? `${low} or more` : `${low} to ${high}`;
}

function channelRow(port) {
  const { path, type, role, spec, initial } = port;
  const kind =
    spec.options?.map((option) => `\`${option}\``).join(' ') ??
    (spec.unit ? `${type} (${spec.unit})` : type);
  const hasDefault = role === 'input' && initial !== null && !spec.follows && type !== 'matrix';
  const value = hasDefault
    ? [inCommandUnits(port, type === 'file' ? { path: '' } : initial)].flat().join(' ')
    : '';
  return [
    `\`${path}\``,
    role === 'output'
      ? `${kind}, output`
      : spec.ordered
        ? `${kind}, ${spec.single ? 'optional' : 'ordered'}`
        : spec.fixed
          ? `${kind}, fixed`
          : kind,
    value,
    rangeOf(port),
    spec.help,
  ];
}

function nodeSection({ type, label, help, layout, extends: base }) {
  const own = layout.channels
    .slice(base?.layout.channels.length ?? 0)
    .filter(({ spec }) => !spec.internal);
  const inherited = base ? ` It has the channels of \`${base.type}\` too.` : '';
  return [
    `### ${label}: \`${type}\``,
    help + inherited,
    own.length && table(['Channel', 'Type', 'Default', 'Range', 'Meaning'], own.map(channelRow)),
  ];
}

test('the node reference is current', async () => {
  const types = nodeTypes().sort((a, b) => (a.type < b.type ? -1 : 1));
  const sections = [...new Set(types.map(({ category }) => category))]
    .sort()
    .map((category) => [
      `## ${category}`,
      ...types.filter((type) => type.category === category).map(nodeSection),
    ]);
  const added = [...packages().values()].map(({ name, label, help }) =>
    nodeSection({ type: name, label, help, layout: withPackage(EMPTY_LAYOUT, name) }),
  );
  const intro =
    'Defaults and ranges are written as commands take them: angles in degrees, and 100% as 1. A value outside its range is clamped to it, with a warning. A fixed channel takes no link or key.';
  await expect(page('# Nodes', intro, sections, '## Packages', added)).toMatchFileSnapshot(
    '../docs/reference/nodes.md',
  );
});

test('the command reference is current', async () => {
  const sections = commands()
    .sort((a, b) => (`${a.category} ${a.name}` < `${b.category} ${b.name}` ? -1 : 1))
    .map((command, at, all) => [
      command.category !== all[at - 1]?.category && `## ${command.category}`,
      `### \`${usageOf(command)}\``,
      [
        command.help,
        command.class !== 'undoable' && `Its class is \`${command.class}\`.`,
        command.toggle && 'It can be toggled.',
        command.aliases && `It is also called \`${command.aliases}\`.`,
      ]
        .filter(Boolean)
        .join(' '),
      Object.entries(command.args)
        .map(([name, spec]) => `- \`${name}\`: ${describeArgument(spec)}`)
        .join('\n'),
      `\`\`\`\n${command.example}\n\`\`\``,
    ]);
  const intro = '[Commands](../commands.md) gives the syntax. Arguments in brackets are optional.';
  await expect(page('# Command reference', intro, sections)).toMatchFileSnapshot(
    '../docs/reference/commands.md',
  );
});

test('the service reference is current', async () => {
  const listed = (attributes, prefix = '') =>
    Object.keys(attributes)
      .map((name) => `\`${prefix}${name}\``)
      .join(', ');
  const sections = services
    .list()
    .map(({ name, help, attributes, subjects = [] }) => [
      `## \`${name}\``,
      help,
      [
        listed(attributes),
        ...subjects.map(
          (own) => `${listed(own.attributes, `${own.name}.`)}. The selector is ${own.help}.`,
        ),
      ]
        .map((line) => `- ${line}`)
        .join('\n'),
    ]);
  const intro =
    '[Scripts](../scripts.md#queries) says how to ask. Values are as commands give them: angles in degrees.';
  await expect(page('# Services', intro, sections)).toMatchFileSnapshot(
    '../docs/reference/services.md',
  );
});

test('the reference of the kit is current, and says what each name is for', async () => {
  const subjects = kitSubjects();
  const all = subjects.flatMap(({ entries }) => entries);
  const rows = (entries, column = 'help') =>
    entries
      .toSorted((a, b) => a.name.localeCompare(b.name, 'en'))
      .map((entry) => [`\`${entry.usage}\``, entry[column].replaceAll('|', '\\|')]);
  // The fields of a declaration are listed once, under the function that takes it.
  const takers = { Description: 'defineNode', SolverDeclaration: 'defineSolver' };
  const ownFields = ({ name, fields }) =>
    fields.filter(({ owner }) => (takers[owner] ?? name) === name);
  const fieldList = (entry) => {
    const fields = ownFields(entry);
    const plain = fields.flatMap(({ usage, help }) => (help ? [] : `\`${usage}\``));
    const explained = fields.flatMap(({ usage, help }) => (help ? `\`${usage}\`: ${help}` : []));
    return [plain.join(', '), ...explained].flatMap((line) => (line ? `- ${line}` : [])).join('\n');
  };
  const sections = subjects.map(({ title, help, entries }) => {
    const current = entries.filter(({ deprecation }) => !deprecation);
    const brief = current.filter((entry) => entry.help && !ownFields(entry).length);
    return [
      `## ${title}`,
      help,
      current
        .filter((entry) => ownFields(entry).length)
        .map((entry) => [`### \`${entry.usage}\``, entry.help, fieldList(entry)]),
      brief.length && [
        brief.length < current.length && '### Other names',
        table(['Name', 'Meaning'], rows(brief)),
      ],
    ];
  });
  const deprecated = all.filter(({ deprecation }) => deprecation);
  const intro =
    'What `rigwire/kit` exports, by subject. [Plug-ins](../plug-ins.md) shows how to use it. Each function that adds a type of node also takes the fields that describe one, which are listed under `defineNode`.';
  await expect(
    page(
      '# The kit',
      intro,
      sections,
      '## Deprecated',
      "These are the engine's internals. They keep working as they were released, and new plug-ins should do without them.",
      table(['Name', 'Instead'], rows(deprecated, 'deprecation')),
    ),
  ).toMatchFileSnapshot('../docs/reference/kit.md');
  const unexplained = all.filter(
    ({ isValue, help, deprecation }) => isValue && !help && !deprecation,
  );
  expect(unexplained.map(({ name }) => name)).toEqual([]);
});

test("the table of Modo's types is current", async () => {
  const common = rulesOf(TABLE.locator).byChannel;
  const rows = Object.entries(TABLE).map(([name, mapping]) => {
    const renamed = [...rulesOf(mapping).byChannel]
      .map(([from, { to }]) => [from, from.replace('.*', ''), to])
      .filter(
        ([from, stem, to]) => stem !== to && (name === 'locator' || common.get(from)?.to !== to),
      )
      .map(([, stem, to]) => `\`${stem}\` → \`${to}\``);
    const note = mapping.isNameOnly
      ? 'the name alone; in a file it is a placeholder'
      : mapping.approximate;
    return [`\`${name}\``, `\`${mapping.type}\``, renamed.join(', '), note ?? ''];
  });
  const intro =
    "[Modo's files](../modo.md) says how they open. After a colon comes a variant of a type, or a channel of a helper node. Items with a place rename what `locator` does.";
  await expect(
    page(
      "# Modo's types",
      intro,
      table(['Modo', 'Rigwire', 'Renamed channels', 'Difference'], rows),
    ),
  ).toMatchFileSnapshot('../docs/reference/modo.md');
});

test('the published schema is current, accepts the examples, and refuses a faulty scene', async () => {
  const schema = {
    title: 'Rigwire scene',
    ...toJsonSchema(publishedSchema(), { ignoreActions: ['finite'] }),
  };
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    '../rigwire.schema.json',
  );
  const accepts = new Ajv({ strictTuples: false }).compile(schema);
  for (const name of EXAMPLES)
    expect(accepts(JSON.parse(readFileSync(`graphs/${name}`))), name).toBe(true);
  expect(accepts({ format: 'rigwire', version: 1, items: [{ id: 'a' }] })).toBe(false);
});

test("the player's table of the files that define each node is current", async () => {
  vi.resetModules();
  const [{ Registry }, table] = [await import('../src/core/plugins.ts'), {}];
  const { add } = Registry.prototype;
  // The outermost file of nodes on the stack is the one that is being loaded.
  Registry.prototype.add = function (name, entry) {
    const file = new Error().stack
      .split('module-evaluator')[0]
      .replaceAll('\\', '/')
      .match(/(?<=\/nodes\/)\w+\/[\w-]+(?=\.ts)/g)
      ?.at(-1);
    if (file) table[file] = [table[file], name].filter(Boolean).join(' ');
    return add.call(this, name, entry);
  };
  // The player always has the locator.
  await import('../src/kit.ts');
  for (const load of Object.values(import.meta.glob('../nodes/*/*.ts'))) await load();
  vi.resetModules();
  expect(['locator', ...Object.values(table).join(' ').split(' ')].sort()).toEqual(
    [...nodeTypes().map(({ type }) => type), ...packages().keys()].sort(),
  );
  await expect(`${JSON.stringify(table, Object.keys(table).sort(), 2)}\n`).toMatchFileSnapshot(
    '../src/view/player/node-files.json',
  );
});
