// The first promise: a program that was written against a release keeps working. `npm run reference`
// adds new names to the list, and never takes one out.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandRegistry, isRequired } from '../../src/commands/define-command.ts';
import { services } from '../../src/commands/define-service.ts';
import { readableExtensions } from '../../src/scene/files/readers.ts';
import * as library from '../../src/index.ts';
import * as kit from '../../src/kit.ts';
import { monitors } from '../../src/kit/define-monitor.ts';
import { EMPTY_LAYOUT } from '../../src/kit/layout.ts';
import { packages, withPackage } from '../../src/kit/packages.ts';
import { registries } from '../../src/core/plugins.ts';
import { nodeTypes } from '../../src/kit/registry.ts';
import { OUTPUT_NAMES } from '../../src/render/outputs.ts';
import * as three from '../../src/three.ts';
import { workplace } from '../support/cli.js';
import { englishTexts } from '../support/messages.js';

const FILE = 'tests/released/names.txt';

/** Files leave defaults out, so a default is part of a channel's name. So is an option's place, which commands take. */
const channelsOf = (owner, { channels }, inherited = 0) => [
  owner,
  ...channels
    .slice(inherited)
    .flatMap(({ path, type, role, spec, initial }) =>
      spec.internal
        ? []
        : [
            `${owner}:${path} ${role} ${type}${role === 'input' && initial !== null && type !== 'matrix' ? ` = ${JSON.stringify(initial)}` : ''}`,
            ...(spec.options ?? []).map((option, at) => `${owner}:${path} option ${at} ${option}`),
          ],
    ),
];

/** Only internal members take these. */
const INTERNAL = ['PlayOptions'];

/** Of the interfaces that programs are handed. */
function membersIn(file) {
  const text = readFileSync(file, 'utf8').replace(/^ *\/\*\* @internal.*\n.*\n/gm, '');
  return [...text.matchAll(/^export interface (\w+)[^{]*\{\n([^]*?)^\}/gm)].flatMap(
    ([, name, body]) =>
      INTERNAL.includes(name)
        ? []
        : [...body.matchAll(/^ {2}(?:readonly )?(\w+)/gm)].map(
            ([, member]) => `member ${name}.${member}`,
          ),
  );
}

function flags() {
  const { rigwire } = workplace();
  const top = rigwire('--help').stdout;
  return [...top.split('Commands:')[1].matchAll(/^ {2}(?!help)(\w+)/gm)].flatMap(([, name]) => [
    `rigwire ${name}`,
    ...[...rigwire(`${name} --help`).stdout.matchAll(/^ {2}((?:-\w, )?--[\w-]+)/gm)].map(
      ([, flag]) => `rigwire ${name} ${flag}`,
    ),
  ]);
}

function currentNames() {
  // It defines the editor's own commands.
  englishTexts();
  return [
    ...Object.entries({ rigwire: library, 'rigwire/kit': kit, 'rigwire/three': three }).flatMap(
      ([entry, exports]) => Object.keys(exports).map((name) => `export ${entry} ${name}`),
    ),
    ...[
      'scene/public',
      'commands/context',
      'commands/scene/scene',
      'view/scene-view',
      'view/player/live-player',
      'view/player/player',
    ].flatMap((file) => membersIn(`src/${file}.ts`)),
    ...nodeTypes().flatMap(({ type, layout, extends: base }) => [
      ...channelsOf(`node ${type}`, layout, base?.layout.channels.length),
      ...(base ? [`node ${type} is a ${base.type}`] : []),
    ]),
    ...[...packages().keys()].flatMap((name) =>
      channelsOf(`package ${name}`, withPackage(EMPTY_LAYOUT, name)),
    ),
    ...[...commandRegistry.entries].flatMap(([name, { args, queries = {} }]) => [
      `command ${name}`,
      ...Object.keys(queries).map((argument) => `command ${name} answers ${argument}`),
      ...Object.entries(args).flatMap(([argument, spec], at) => [
        `command ${name} argument ${at} ${argument}`,
        ...(isRequired(spec) ? [] : [`command ${name} does without ${argument}`]),
        ...(spec.options ?? []).map((option) => `command ${name} ${argument}:${option}`),
      ]),
    ]),
    ...services
      .list()
      .flatMap(({ name, attributes, subjects = [] }) =>
        [
          ...Object.keys(attributes),
          ...subjects.flatMap((own) =>
            Object.keys(own.attributes).map((key) => `${own.name}.${key}`),
          ),
        ].map((key) => `service ${name} ${key}`),
      ),
    ...readableExtensions().map((extension) => `opens ${extension}`),
    ...registries
      .find(({ kind }) => kind === 'saver')
      .list()
      .flatMap(({ extensions }) => extensions.map((extension) => `writes ${extension}`)),
    ...monitors.list().map(({ name }) => `monitor ${name}`),
    ...OUTPUT_NAMES.map((name) => `render output ${name}`),
    ...flags(),
  ];
}

test('every released name is still there, and every public one is on the list', async () => {
  const [released, current] = [
    readFileSync(FILE, 'utf8').split('\n').filter(Boolean),
    new Set(currentNames()),
  ];
  expect(released.filter((name) => !current.has(name))).toEqual([]);
  await expect(`${[...current].sort().join('\n')}\n`).toMatchFileSnapshot('names.txt');
});
