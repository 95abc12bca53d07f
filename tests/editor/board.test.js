// Whatever is done to a scene, each level of the schematic draws each link that passes it, and no node covers another.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Board } from '../../src/editor/schematic/board.svelte.ts';
import { unlinkCommand } from '../../src/editor/schematic/pairing.ts';
import { EVERY_CHANNEL } from '../../src/commands/layout/card.ts';
import { rig } from '../support/rigs.js';

const boardOf = (scene, level) =>
  new Board({
    get composed() {
      return scene.composed;
    },
    location: { level },
    view: {},
    selection: new Set(),
    saveView() {},
  });
const wiresOf = (board) => [...board.cards.values()].flatMap(({ wires }) => wires);
const nameOf = ({ from, to }) => `${from.item}:${from.channel} > ${to.item}:${to.channel}`;
const overlapsOf = (board) => {
  const cards = [...board.cards.values()];
  return cards.flatMap((a, at) =>
    cards
      .slice(at + 1)
      .filter((b) => Math.abs(a.x - b.x) < a.width && a.y < b.y + b.height && b.y < a.y + a.height)
      .map((b) => [a.id, b.id]),
  );
};

/** The levels that a link passes: from each end up to the lowest level that holds both. */
function levelsOf({ items }, { from, to }) {
  const wayOut = (id) => (id === undefined ? [undefined] : [id, ...wayOut(items.get(id).assembly)]);
  const isOutput = items
    .get(to.item)
    .userChannels.some((own) => own.output && own.name === to.channel);
  const target = wayOut(isOutput ? to.item : items.get(to.item).assembly);
  const source = wayOut(target.includes(from.item) ? from.item : items.get(from.item).assembly);
  const shared = target.findIndex((level) => source.includes(level));
  // A link from within an assembly to that assembly itself is drawn only inside it.
  const outside = !isOutput && source.includes(to.item) ? [] : target.slice(0, shared + 1);
  return [...outside, ...source.slice(0, source.indexOf(target[shared]))];
}

const linksOf = ({ items }) =>
  [...items.values()].flatMap(({ id, links }) =>
    [...links].flatMap(([channel, sources]) =>
      sources.map((from) => ({ from, to: { item: id, channel } })),
    ),
  );

function commandFor({ items }, kind, [first, second]) {
  const all = [...items.values()];
  const pick = (list, at) => list[at % list.length] ?? all[0];
  const assemblies = all.filter(({ type }) => type === 'assembly');
  const [a, b, box] = [pick(all, first), pick(all, second), pick(assemblies, second)];
  const end = ({ id, userChannels }, at, own) =>
    `{${id}:${userChannels.length ? pick(userChannels, at).name : own}}`;
  return [
    `channel.link add ${end(a, second, 'output')} ${end(b, first, `input${1 + (first % 2)}`)}`,
    `channel.link add ${end(b, first, 'input1')} ${end(a, second, 'input2')}`,
    `assembly.create items:{${a.id}}`,
    `assembly.add {${box.id}} items:{${a.id}}`,
    `assembly.add {} items:{${a.id}}`,
    `assembly.expose {${a.id}:${first % 2 ? 'output' : 'input1'}}`,
    `assembly.ungroup item:{${box.id}}`,
    `item.instance {${box.id}}`,
    `item.copy items:{${a.id}}\nitem.paste assembly:{${box.id}}`,
    `item.duplicate items:{${a.id}}`,
    `schematic.move {${a.id}} ${first} ${second}`,
    `item.cut items:{${a.id}}\nitem.create math`,
    'app.undo',
  ][kind];
}

test('every link is drawn once at each level that it passes, and can be cut there', async () => {
  const step = fc.tuple(fc.nat(12), fc.tuple(fc.nat(400), fc.nat(400)));
  const runs = fc.sample(fc.noBias(fc.array(step, { minLength: 40, maxLength: 40 })), {
    seed: 14,
    numRuns: Number(process.env.RIGWIRE_RUNS ?? 20),
  });
  let crossings = 0;
  for (const steps of runs) {
    const scene = await rig(...[...'abcde'].map((id) => `item.create math ${id}`));
    const [boards, story] = [new Map([[undefined, boardOf(scene)]]), []];
    for (const [kind, numbers] of steps) {
      const command = commandFor(scene.composed, kind, numbers);
      await scene.run(command).then(
        () => story.push(command),
        (error) => expect(error.name, error.stack).toBe('InputError'),
      );
      const { composed } = scene;
      for (const level of boards.keys())
        if (level && !composed.items.has(level)) boards.delete(level);
      for (const { id, type } of composed.items.values())
        if (type === 'assembly' && !boards.has(id)) boards.set(id, boardOf(scene, id));
      for (const [level, board] of boards) {
        board.update();
        const passing = linksOf(composed).filter((link) =>
          levelsOf(composed, link).includes(level),
        );
        const place = `in ${level}, after\n${story.join('\n')}`;
        expect(wiresOf(board).map(nameOf).sort(), place).toEqual(passing.map(nameOf).sort());
        expect(overlapsOf(board), place).toEqual([]);
        for (const { source, target, start, end } of wiresOf(board)) {
          expect([board.cards.get(source.id), board.cards.get(target.id)], place).toEqual([
            source,
            target,
          ]);
          expect([start < source.height, end < target.height], place).toEqual([true, true]);
        }
      }
    }
    for (const wire of [...boards.values()].flatMap(wiresOf).filter((own) => own.isCrossing)) {
      crossings++;
      await scene.perform([unlinkCommand(wire)]);
      expect(linksOf(scene.composed).map(nameOf)).not.toContain(nameOf(wire));
      await scene.run('app.undo');
    }
  }
  expect(crossings).toBeGreaterThan(20);
});

test('a node that grows pushes down those below it, and they go back when it shrinks', async () => {
  const scene = await rig('item.create mesh top\nschematic.move top 0 0', 'item.create math below');
  const board = boardOf(scene);
  const top = board.cards.get('top');
  const home = top.height + 10;
  await scene.run(`schematic.move below 100 ${home}`);
  board.toggle(top, EVERY_CHANNEL);
  expect([top.y, board.cards.get('below').y]).toEqual([0, top.height + 16]);
  board.toggle(top, EVERY_CHANNEL);
  expect(board.cards.get('below').y).toBe(home);
});

test('schematic.makeRoom moves nodes together by the shortest way', async () => {
  const scene = await rig(
    ...[...'abc'].map((id) => `item.create math ${id}`),
    'schematic.move a 0 0\nschematic.move b 200 0\nschematic.move c 500 40',
    'schematic.makeRoom items:{b c}',
  );
  // A node is 208 wide, and 16 are left free.
  expect([...'abc'].map((id) => scene.store.find(id).position)).toEqual([
    [0, 0],
    [224, 0],
    [524, 40],
  ]);
  // The shorter ways lead out of the box.
  await scene.run('schematic.move b -10 0\nschematic.makeRoom items:{b} within:{-10 0 700 130}');
  expect(scene.store.find('b').position).toEqual([224, 0]);
});

test('a node that has none of its own gets one when it is wired', async () => {
  const scene = await rig(
    'item.create math a',
    'item.create action walk',
    'channel.create mix float item:{walk}',
  );
  const board = boardOf(scene);
  expect([...board.cards.keys()]).toEqual(['a']);
  await scene.run('channel.link add {walk:mix} {a:input1}');
  board.update();
  expect(wiresOf(board).map(nameOf)).toEqual(['walk:mix > a:input1']);
});

test("an assembly's Inputs and Outputs go back to either side of a new layout", async () => {
  const scene = await rig(`item.create math a
    item.create math b
    channel.link add a:output b:input1
    schematic.move a 0 0
    schematic.move b 0 200
    assembly.create items:{a b} name:box`);
  const board = boardOf(scene, 'box');
  board.placements();
  await scene.run('schematic.arrange assembly:box');
  board.resetEdges();
  const cards = [...board.cards.values()].sort((p, q) => p.x - q.x);
  expect(cards.map(({ id, shape }) => shape.edge ?? id)).toEqual(['Inputs', 'a', 'b', 'Outputs']);
  expect([new Set(cards.map(({ y }) => y)).size, cards[3].x > cards[2].x + 208]).toEqual([1, true]);
});
