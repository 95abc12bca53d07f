// Rete holds only the cards that are on screen, since its cost grows with all that it holds.

import { ClassicPreset, NodeEditor } from 'rete';
import { AreaPlugin, type Area2D, type RenderSignal } from 'rete-area-plugin';
import { ConnectionPlugin, type SocketData } from 'rete-connection-plugin';
import { SveltePlugin, type RenderPreset } from 'rete-svelte-plugin/5';
import type { Component } from 'svelte';
import type { Card } from '../../commands/layout/card.ts';
import type { Wiring } from './wiring.svelte.ts';

type Node = ClassicPreset.Node;
type Schemes = { Node: Node; Connection: ClassicPreset.Connection<Node, Node> };
type SocketSignal = RenderSignal<'socket', Omit<SocketData, 'element' | 'type'>>;
type NodeSignal = { type: 'render'; data: { type: 'node'; element: HTMLElement; payload: Node } };

/** More in one frame would make panning stutter. The rest show as boxes until their turn. */
const MOUNTS_PER_FRAME = 16;

export class ReteHost {
  readonly plugin: AreaPlugin<Schemes, SocketSignal>;
  readonly mounted = new Map<string, Card>();
  private readonly nodes = new NodeEditor<Schemes>();
  private work = Promise.resolve();

  constructor(
    container: HTMLElement,
    wiring: Wiring,
    render: (card: Card) => { component: Component<never>; props: object },
  ) {
    this.plugin = new AreaPlugin(container);
    const connections = new ConnectionPlugin<Schemes, Area2D<Schemes> | SocketSignal>();
    const svelte = new SveltePlugin<Schemes, NodeSignal>();
    const preset: RenderPreset<Schemes, NodeSignal> = {
      update: () => undefined,
      render: ({ data }) => {
        const card = data.type === 'node' && this.mounted.get(data.payload.id);
        if (!card) return undefined;
        const { component, props } = render(card);
        return { component: component as Component, props };
      },
    };
    connections.addPreset(() => wiring);
    svelte.addPreset(preset);
    this.nodes.use(this.plugin);
    this.plugin.use(connections);
    this.plugin.use(svelte);
  }

  /** Says whether all of them are now mounted. */
  show(cards: readonly Card[]): boolean {
    const wanted = new Set(cards);
    const gone = [...this.mounted.values()].filter((card) => !wanted.has(card));
    for (const { id } of gone) this.mounted.delete(id);
    const fresh = cards.filter(({ id }) => !this.mounted.has(id)).slice(0, MOUNTS_PER_FRAME);
    for (const card of fresh) this.mounted.set(card.id, card);
    this.work = this.work.then(() => this.apply(gone, fresh));
    return this.mounted.size === cards.length;
  }

  /** Makes an element a socket that wires can be dragged from and to. Returns what undoes that. */
  addSocket(socket: Omit<SocketData, 'type'>): () => void {
    void this.plugin.emit({ type: 'render', data: { type: 'socket', ...socket } });
    return () => void this.plugin.emit({ type: 'unmount', data: { element: socket.element } });
  }

  dispose(): void {
    this.mounted.clear();
    for (const view of this.plugin.nodeViews.values()) view.destroy();
    this.plugin.destroy();
  }

  private async apply(gone: Card[], fresh: Card[]): Promise<void> {
    const { nodeViews } = this.plugin;
    for (const { id } of gone) {
      nodeViews.get(id)?.destroy();
      await this.nodes.removeNode(id);
    }
    for (const { id } of fresh)
      await this.nodes.addNode(Object.assign(new ClassicPreset.Node(id), { id }));
    for (const { id, x, y } of this.mounted.values()) {
      const view = nodeViews.get(id);
      if (view && (view.position.x !== x || view.position.y !== y)) await view.translate(x, y);
    }
  }
}
