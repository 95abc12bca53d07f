// Every command that restructures keeps every value, at every time and in every layer, or says what it
// changed. RIGWIRE_SEEDS asks for more scenes, as a count or as `first:count`.

import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commands } from '../../src/commands/define-command.ts';
import { withMembers } from '../../src/graph/compose/relations.ts';
import { layersOf, viewsOf } from '../../src/commands/compare/layer-views.ts';
import { instanceAround, mirrors } from '../../src/graph/compose/inherit.ts';
import { Store } from '../../src/document/store.ts';
import { saveScene } from '../../src/commands/scene/saving.ts';
import {
  attempt,
  chooser,
  EDITS,
  listOf,
  partsOf,
  randomLibrary,
  randomScene,
  valuesOf,
} from '../support/restructuring.js';
import { build, open, temporaryFolder, textOf } from '../support/scenes.js';

const [COUNT, FIRST = 1] = (process.env.RIGWIRE_SEEDS ?? '12').split(':').map(Number).reverse();
const SEEDS = Array.from({ length: COUNT }, (_, at) => FIRST + at);

const POSE = /:(pos|rot|scl)$/;
const inherits = ({ source, origin, type }) => source ?? origin ?? type === 'reference';

/**
 * For each command, a random use of it. `moves` matches the channels that it is meant to change, on the
 * `subject` and its instances. `copies` are the items whose new twins must have their values.
 */
const USES = {
  'assembly.create': (parts) => ({ line: listOf(parts.siblings()) }),
  'assembly.ungroup': (parts) => ({ line: `{${parts.assembly()}}` }),
  'assembly.add': (parts) => ({
    line: `{${parts.pick(['', parts.assembly()])}} ${listOf([parts.id()])}`,
  }),
  'assembly.expose': (parts) => ({
    line: `{${parts.pick([parts.input(), parts.input(), parts.output(), `${parts.locator()}:${parts.pick(['constraint', 'parentMatrix', 'orient'])}`])}}`,
  }),
  'channel.delete': (parts) => ({ line: `{${parts.exposed()}}` }),
  'channel.rename': (parts) => ({ line: `{${parts.exposed()}} renamed` }),
  'item.name': (parts) => ({ line: `Renamed {${parts.id()}}` }),
  'item.realize': (parts) => ({ line: `{${parts.id(inherits)}}` }),
  'item.instance': (parts) => {
    const id = parts.pick([parts.id, parts.assembly])();
    return { line: `{${id}}`, copies: [id] };
  },
  'item.duplicate': (parts, { store }) => {
    const first = parts.pick([parts.id, parts.assembly])();
    const isApart = ({ id }) =>
      !withMembers(store, [first]).has(id) && !withMembers(store, [id]).has(first);
    const copies = [first, parts.id(isApart)];
    return { line: listOf(copies), copies };
  },
  'item.paste': (parts) => {
    const copies = [parts.pick([parts.id, parts.assembly])()];
    const into = parts.pick(['', `{${parts.assembly()}}`]);
    return { first: `item.copy ${listOf(copies)}`, line: into, copies };
  },
  'item.delete': (parts, { store }) => {
    const ids = [parts.pick([parts.id, parts.assembly])(), ...parts.pick([[], [parts.locator()]])];
    // What is wired from a deleted item is meant to change.
    const going = withMembers(store, ids);
    const isMember = (other) => mirrors(store, store.find(other));
    for (const own of going)
      for (const other of store.instanceIds(own))
        if (isMember(other) && !going.has(instanceAround(store, store.find(other)).source))
          going.add(other);
    const cut = [...going].flatMap((own) => [...readersIn(store, own)]);
    const first = ids.map((id, at) => `select.item {${id}} ${at ? 'add' : 'set'}`).join('\n');
    return { first, line: 'child:0', moves: POSE, cut: cut.filter((own) => !going.has(own)) };
  },
  'item.dissolve': (parts, { composed }) => {
    const wires = [...composed.items.values()].flatMap(({ id, links }) =>
      [...links].map(([path, [from]]) => [`${from.item}:${from.channel}`, `${id}:${path}`]),
    );
    const [from, to] = parts.pick(wires.filter(([source]) => source.endsWith(':output'))) ?? [];
    // A node that adds nothing, in a wire.
    const first = `item.create math passing\nchannel.insert {${from}} {${to}} passing`;
    return { first, line: 'passing' };
  },
  'item.parent': (parts) => ({
    line: `{${parts.locator()}} {${parts.pick(['', parts.locator(), parts.locator()])}} inPlace:1`,
    moves: POSE,
  }),
  'transform.add': (parts) => ({ line: `${parts.pick(['pre', 'post'])} {${parts.locator()}}` }),
  'transform.zero': (parts) => ({ line: listOf([parts.locator()]), moves: POSE }),
  'channel.bake': (parts) => ({ line: `{${parts.input()}}` }),
  'item.bake': (parts) => ({
    line: listOf([...new Set([parts.locator(), parts.locator()])]),
    // A constraint that is left over reads the baked pose, perhaps through an assembly's channel.
    moves: /:(pos|rot|scl|matrixInput.*|freeMatrix.*)$/,
  }),
  'scene.import': (_, __, library) => ({ line: `{${library}}` }),
  'scene.reference': (_, __, library) => ({ line: `{${library}}` }),
};

/** The commands of the same categories that are not here, and why. */
const OTHERS = {
  'are tested below': ['assembly.save', 'item.copy'],
  'are made of those that are tried': ['item.cut'],
  'add an item and touch no other': ['item.create', 'channelModifier.create', 'item.tag'],
  'are meant to change values': [
    ...['item.bypass', 'item.package', 'item.type', 'item.worldPosition', 'item.worldRotation'],
    ...['constraint.add', 'constraint.switch'],
  ],
};

/** The warnings that excuse a change. The others tell of something else, and excuse none. */
const ADMISSIONS =
  /changes what drives|has changed that drives|move otherwise|cannot stay in place|now also takes|gets all that is playing/;

/** A wire that has become keys follows no unkeyed edit, and no mix of actions. */
const withoutMixes = (changes, warnings) =>
  /wired in some actions/.test(warnings)
    ? changes.filter(({ layer }) => layer !== 'shown')
    : changes;

function differences(before, after, { twinOf = (address) => address, moves } = {}) {
  const found = [];
  for (const [layer, values] of before) {
    for (const [address, was] of values) {
      const now = after.get(layer)?.get(twinOf(address));
      if (!now || moves?.test(address)) continue;
      const numbers = now.flat();
      const isNear = (x, at) =>
        x === numbers[at] || Math.abs(x - numbers[at]) <= 1e-8 * Math.max(1, Math.abs(x));
      if (!was.flat().every(isNear))
        found.push({ layer, address, was: was.join(' | '), now: now.join(' | ') });
    }
  }
  return found;
}

/** The items that have a link from one, in any layer. */
function readersIn(store, id) {
  return new Set(
    viewsOf(store, layersOf(store)).flatMap((view) =>
      [...store.items.keys()].filter((other) =>
        [...view.item(other).links.values()].flat().some(({ item }) => item === id),
      ),
    ),
  );
}

/** These items, and all that can depend on them. */
function downstreamOf(stores, ids) {
  const found = new Set(ids);
  const items = stores.flatMap((store) =>
    viewsOf(store, layersOf(store)).flatMap((view) =>
      [...store.items.keys()].map((id) => view.item(id)),
    ),
  );
  const dependsOn = ({ parent, source, links }) =>
    [parent, source, ...[...links.values()].flat().map(({ item }) => item)].some((id) =>
      found.has(id),
    );
  for (let size = 0; size < found.size;) {
    size = found.size;
    for (const item of items) if (dependsOn(item)) found.add(item.id);
  }
  return found;
}

const namedIn = (warnings, { items }) =>
  [...items.values()]
    .filter(({ id, name }) =>
      warnings.some((text) => ` ${text}`.includes(` ${id}:`) || text.includes(`"${name}"`)),
    )
    .map(({ id }) => id);

const itemOf = (address) => address.split(':')[0];

/** A failure shows the commands that lead to it. */
const expectNone = (found, story) =>
  expect(found.length, `${story}\n${JSON.stringify(found[0])}`).toBe(0);

/** The addresses of an item and its members, as those of a copy. Members keep their order. */
function twinning(old, original, store, copy) {
  const twins = new Map([[original, copy]]);
  const membersOf = (own, id) =>
    [...own.memberIds(id)].map((member) => own.find(member)).sort((a, b) => a.order - b.order);
  for (const [id, twin] of twins) {
    const others = membersOf(store, twin);
    expect(others.length).toBe(membersOf(old, id).length);
    membersOf(old, id).forEach((member, at) => {
      const mirror = others.find(({ source }) => source === member.id);
      twins.set(member.id, (mirror ?? others[at]).id);
    });
  }
  return (address) => address.replace(/^[^:]*/, (id) => twins.get(id) ?? '');
}

/** A copied action takes the copies' keys with it, so only what plays without one can be compared. */
const withoutActions = (values) =>
  new Map([...values].filter(([layer]) => !layer.startsWith('action')));
const countActions = (values) => values.size;

const faultsOf = (scene) =>
  scene.diagnostics().filter(({ message }) => /link|loop|source|parent|no input/.test(message));

async function sceneFor(seed) {
  const pick = chooser(seed);
  const folder = temporaryFolder();
  const library = await randomLibrary(pick, folder);
  const scene = await randomScene(pick, seed % 2 ? library.file : undefined);
  const story = (...lines) =>
    [`# seed ${seed}: library`, ...library.scene.script, '# scene', ...scene.script, ...lines].join(
      '\n',
    );
  return { pick, folder, library, scene, story };
}

test('every command that rearranges items is tried here, or is known not to restructure', () => {
  const names = commands()
    .filter(({ category }) => ['Assemblies', 'Items', 'Rigging'].includes(category))
    .map(({ name }) => name);
  const known = [...Object.keys(USES), ...Object.values(OTHERS).flat()];
  expect(names.filter((name) => !known.includes(name))).toEqual([]);
});

test.each(SEEDS)(
  'restructuring keeps every value, or says what it changed (seed %i)',
  async (seed) => {
    const { pick, folder, library, scene, story } = await sceneFor(seed);
    const parts = partsOf(scene, pick);
    let before = valuesOf(scene);
    for (const [name, use] of Object.entries(USES)) {
      const { first, line, moves, copies = [], cut = [] } = use(parts, scene, library.file);
      if (first && !(await attempt(scene, first))) continue;
      if (first) {
        scene.script.push(first);
        before = valuesOf(scene);
      }
      // A loop that an action hides from the command that closed it has no values to keep.
      if (before.hasLoop) return;
      const text = await textOf(scene);
      const old = new Store(scene.store);
      const faults = faultsOf(scene).length;
      scene.warnings.length = 0;
      if (!(await attempt(scene, `${name} ${line}`))) {
        expect(await textOf(scene), story(`${name} ${line}`)).toBe(text);
        continue;
      }
      const told = story(`${name} ${line}`, ...scene.warnings.map((warning) => `# ${warning}`));
      const after = valuesOf(scene);
      const changes = differences(before, after, { moves });
      if (copies.length) {
        const comparable =
          countActions(after) > countActions(before) ? withoutActions(before) : before;
        copies.forEach((id, at) => {
          const twinOf = twinning(old, id, scene.store, scene.selection.ids[at]);
          changes.push(...differences(comparable, after, { twinOf }));
        });
      }
      const admissions = scene.warnings.filter((warning) => ADMISSIONS.test(warning));
      const named = /gets all that is playing/.test(admissions)
        ? old.items.keys()
        : namedIn(admissions, old);
      const excused = changes.length && downstreamOf([old, scene.store], [...cut, ...named]);
      expectNone(
        withoutMixes(changes, scene.warnings).filter(
          ({ address }) => !excused.has(itemOf(address)),
        ),
        told,
      );
      if (!faults) expectNone(faultsOf(scene), told);

      // Most are taken back, so that the scene stays small and each command finds it full.
      if ((await textOf(scene)) === text) continue;
      if (pick([true, false, false]) && !name.startsWith('scene.')) {
        scene.script.push(`${name} ${line}`);
        before = after;
      } else {
        await scene.run('app.undo');
        expect(await textOf(scene), told).toBe(text);
      }
    }
    const file = join(folder, 'shot.rigwire.json');
    await saveScene(scene, file);
    expectNone(differences(before, valuesOf(await open(file))), story('# reopened'));
  },
);

test.each(SEEDS)(
  'a copy in another scene has its values, or names what it lost (seed %i)',
  async (seed) => {
    const { pick, folder, scene, story } = await sceneFor(seed);
    const parts = partsOf(scene, pick);
    const before = valuesOf(scene);
    if (before.hasLoop) return;
    const everything = [...scene.store.items.values()].filter(({ assembly }) => !assembly);
    const preset = join(folder, 'preset.rigwire.zip');
    const ways = [
      [`item.copy ${listOf(everything.map(({ id }) => id))}`, 'item.paste'],
      [`item.copy ${listOf([parts.id(inherits), parts.id()])}`, 'item.paste'],
      [`item.copy ${listOf([parts.assembly()])}`, 'item.paste'],
      [`assembly.save {${parts.assembly()}} {${preset}}`, `scene.import {${preset}}`],
    ];
    for (const [there, here] of ways) {
      scene.warnings.length = 0;
      await scene.run(there);
      const other = await build(`scene.range 0 1 4\n${here}`);
      const warnings = [...scene.warnings, ...other.warnings];
      const lost =
        warnings.join().match(/(?<=\) to ).*?(?=:)|(?<=parent "[^"]*" of ").*?(?=")/g) ?? [];
      const excused = downstreamOf([scene.store], lost);
      const changes = differences(before, valuesOf(other)).filter(
        ({ address }) => !excused.has(itemOf(address)),
      );
      if (!/and \d+ more/.test(warnings))
        expectNone(withoutMixes(changes, warnings), story(there, `# ${warnings}`));
    }
  },
);

test.each(SEEDS)(
  'an instance of a referenced assembly follows its file as it changes (seed %i)',
  async (seed) => {
    const pick = chooser(seed);
    const folder = temporaryFolder();
    const library = await randomLibrary(pick, folder);
    const making = `scene.range 0 1 4\nscene.reference {${library.file}} lib\nitem.instance lib/rig twin`;
    const file = join(folder, 'shot.rigwire.json');
    await saveScene(await build(making), file);

    const parts = partsOf(library.scene, pick);
    const changes = [
      ...EDITS,
      ...Array(4).fill(
        () => `item.create ${pick(['locator', 'math'])} assembly:{${parts.assembly()}}`,
      ),
      ...Array(4).fill(
        () => `assembly.add {${pick(['', 'rig', 'inner'])}} ${listOf([parts.locator()])}`,
      ),
      ...Array(2).fill(() => `item.delete {${parts.ofType('math', 'locator')}}`),
    ];
    for (let count = 0; count < 12; count++) await attempt(library.scene, pick(changes)(parts));
    await saveScene(library.scene, library.file);

    // The same shot, made only now, is what the old one must be.
    const [old, fresh] = [await open(file), await build(making)];
    const sources = ({ store }) =>
      [...store.items.values()].map(({ id, source }) => source ?? id).sort();
    expect([sources(old), old.warnings]).toEqual([sources(fresh), []]);
    expectNone(differences(valuesOf(fresh), valuesOf(old)), `# seed ${seed}`);
  },
);
