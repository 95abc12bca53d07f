// A page of Rete as its guide sets it up: the classic presets, with every node and wire mounted.

import { ClassicPreset, NodeEditor } from 'rete';
import { AreaPlugin } from 'rete-area-plugin';
import { ConnectionPlugin, Presets as Flows } from 'rete-connection-plugin';
import { Presets, SveltePlugin } from 'rete-svelte-plugin/5';

globalThis.openGraph = async ({ items }) => {
  const container = document.body.appendChild(document.createElement('div'));
  container.style.height = '100vh';
  const [editor, area, connections, svelte] = [
    new NodeEditor(),
    new AreaPlugin(container),
    new ConnectionPlugin(),
    new SveltePlugin(),
  ];
  svelte.addPreset(Presets.classic.setup());
  connections.addPreset(Flows.classic.setup());
  editor.use(area);
  area.use(connections);
  area.use(svelte);
  const [socket, nodes] = [new ClassicPreset.Socket('float'), new Map()];
  for (const {
    id,
    position: [x, y],
  } of items) {
    const node = new ClassicPreset.Node(id);
    for (const name of ['input1', 'input2'])
      node.addInput(name, new ClassicPreset.Input(socket, name));
    node.addOutput('output', new ClassicPreset.Output(socket, 'output'));
    node.addControl('value', new ClassicPreset.InputControl('number', { initial: 0 }));
    nodes.set(id, node);
    await editor.addNode(node);
    await area.translate(node.id, { x, y });
  }
  for (const { id, links } of items) {
    const source = nodes.get(links?.input1[0].split(':')[0]);
    if (source)
      await editor.addConnection(
        new ClassicPreset.Connection(source, 'output', nodes.get(id), 'input1'),
      );
  }
};
