// 100 chains of 100 arithmetic nodes. Each node adds to, or multiplies by, a constant of its own.

import assert from 'node:assert/strict';
import { computed, signal } from 'alien-signals';
import litegraph from 'litegraph.js';
import { ClassicPreset, NodeEditor } from 'rete';
import { DataflowEngine } from 'rete-engine';
import { createScene } from 'rigwire';
import { race, report } from './measure.js';
import { mixedRigs } from './mixed-rig.js';

const [CHAINS, LENGTH] = [100, 100];
const range = (length) => Array.from({ length }, (_, index) => index);
const multiplies = (link) => link % 2 === 1;
const constantOf = (chain, link) => (multiplies(link) ? 0.999 : chain + link);
const apply = (link, a, b) => (multiplies(link) ? a * b : a + b);

async function rigwire() {
  const lines = ['item.create time clock'];
  for (const chain of range(CHAINS)) {
    for (const link of range(LENGTH)) {
      const id = `n${chain}_${link}`;
      const source = link ? `n${chain}_${link - 1}:output` : 'clock:time';
      lines.push(
        `item.create math ${id}`,
        `channel.value ${multiplies(link) ? 'mul' : 'add'} channel:{${id}:operation}`,
        `channel.value ${constantOf(chain, link)} channel:{${id}:input2}`,
        `channel.link add {${source}} {${id}:input1}`,
      );
    }
  }
  const scene = createScene();
  await scene.run(lines.join('\n'));
  const ends = range(CHAINS).map((chain) => scene.channel(`n${chain}_${LENGTH - 1}:output`));
  const knobs = range(CHAINS).map((chain) => scene.channel(`n${chain}_0:input2`));
  return {
    frame(time) {
      scene.setTime(time);
      let sum = 0;
      for (const end of ends) sum += end.get();
      return sum;
    },
    edit(value) {
      knobs[value % CHAINS].set(value);
      return ends[value % CHAINS].get();
    },
  };
}

function alienSignals() {
  const clock = signal(0);
  const knobs = range(CHAINS).map((chain) => signal(constantOf(chain, 0)));
  const ends = range(CHAINS).map((chain) =>
    range(LENGTH).reduce((source, link) => {
      const constant = constantOf(chain, link);
      if (link === 0) return computed(() => source() + knobs[chain]());
      return multiplies(link)
        ? computed(() => source() * constant)
        : computed(() => source() + constant);
    }, clock),
  );
  return {
    frame(time) {
      clock(time);
      let sum = 0;
      for (const end of ends) sum += end();
      return sum;
    },
    edit(value) {
      knobs[value % CHAINS](value);
      return ends[value % CHAINS]();
    },
  };
}

function liteGraph() {
  const { LGraph, LGraphNode, LiteGraph } = litegraph;
  LiteGraph.MAX_NUMBER_OF_NODES = Infinity;
  const graph = new LGraph();
  // It would sort the whole graph again after each connection.
  graph.connectionChange = () => undefined;
  let now = 0;
  const add = (compute) => {
    const node = new LGraphNode('node');
    node.mode = LiteGraph.ALWAYS;
    node.addInput('in', 'number');
    node.addOutput('out', 'number');
    node.onExecute = () => node.setOutputData(0, compute(node.getInputData(0)));
    graph.add(node, true);
    return node;
  };
  const clock = add(() => now);
  const ends = range(CHAINS).map((chain) =>
    range(LENGTH).reduce((source, link) => {
      const constant = constantOf(chain, link);
      const node = add((input) => apply(link, input, constant));
      source.connect(0, node, 0);
      return node;
    }, clock),
  );
  graph.updateExecutionOrder();
  return (time) => {
    now = time;
    graph.runStep(1, true);
    return ends.reduce((sum, end) => sum + end.getOutputData(0), 0);
  };
}

async function reteEngine() {
  const editor = new NodeEditor();
  const engine = new DataflowEngine();
  const socket = new ClassicPreset.Socket('number');
  editor.use(engine);
  let now = 0;
  const add = async (compute) => {
    const node = new ClassicPreset.Node('node');
    node.addInput('in', new ClassicPreset.Input(socket));
    node.addOutput('out', new ClassicPreset.Output(socket));
    node.data = (inputs) => ({ out: compute(inputs.in?.[0]) });
    await editor.addNode(node);
    return node;
  };
  const clock = await add(() => now);
  const ends = [];
  for (const chain of range(CHAINS)) {
    let source = clock;
    for (const link of range(LENGTH)) {
      const node = await add((input) => apply(link, input, constantOf(chain, link)));
      await editor.addConnection(new ClassicPreset.Connection(source, 'out', node, 'in'));
      source = node;
    }
    ends.push(source);
  }
  return async (time) => {
    now = time;
    engine.reset();
    let sum = 0;
    for (const end of ends) sum += (await engine.fetch(end.id)).out;
    return sum;
  };
}

export async function modifiers() {
  await mixedRigs();

  const [ours, alien] = [await rigwire(), alienSignals()];
  const frames = {
    Rigwire: ours.frame,
    'alien-signals': alien.frame,
    'litegraph.js': liteGraph(),
    'rete-engine': await reteEngine(),
  };
  for (const frame of Object.values(frames)) assert.equal(await frame(0.5), alien.frame(0.5));
  const { 'rete-engine': slowest, ...quick } = frames;
  const times = {
    ...(await race(quick)),
    ...(await race({ 'rete-engine': slowest }, { rounds: 3 })),
  };
  report('10,000 modifiers, all changed by time', times, { 'alien-signals': 10 });

  for (const graph of [ours, alien]) graph.frame(1);
  assert.equal(ours.edit(7), alien.edit(7));
  const edits = await race({ Rigwire: ours.edit, 'alien-signals': alien.edit });
  report('An edit that touches one of the 100 chains', edits, { 'alien-signals': 1 });
}
