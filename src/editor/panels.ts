// What keys and other panels can ask of a panel that is in sight.

import type { Box, Point } from '../commands/layout/card.ts';
import type { Invocation } from '../commands/syntax/parse.ts';
import type { Address } from '../document/types.ts';
import type { PanelName } from './dock/layouts.ts';
import type { Answer } from './schematic/question.ts';

export interface PanelHandle {
  frame?(): void;
  zoom?(factor: number): void;
  /** Goes to the next node, or orbits. */
  go?(dx: number, dy: number): void;
  /** Moves the selected nodes, or pans. */
  nudge?(dx: number, dy: number): void;
  selectAll?(): void;
  /** The commands that delete what is picked in it: keys, or a wire. */
  deletion?(): Invocation[];
}

export interface SchematicHandle extends PanelHandle {
  /** The part of the board that is on screen. */
  visibleBox(): Box;
  /** The commands that write down where nodes were laid out. */
  placements(): Invocation[];
  /** Where pasted nodes go. */
  dropPoint(): Point;
  /** The source of the wire that is picked. */
  pickedSource(): Address | undefined;
  /** The nodes that can be added, for the palette. */
  nodeOffers(): readonly Answer[];
  frameNode(id: string): void;
  /** Puts an assembly's Inputs and Outputs back on either side of its members. */
  resetEdges(): void;
  toggleCutting(): void;
  /** Opens a list: of nodes to add or find, or of the selected node's channels or wires. */
  openList(list: 'add' | 'find' | 'connect' | 'wires'): void;
  /** Follows an item or a channel that is dragged in. Says whether the pointer is over the schematic. */
  dragIn(event: PointerEvent, id: string, path?: string): boolean;
  cancelDragIn(): void;
}

type Handles = { [Name in PanelName]?: Name extends 'schematic' ? SchematicHandle : PanelHandle };

export class PanelHandles {
  private readonly handles: Handles = {};

  get<Name extends PanelName>(name: Name | undefined): Handles[Name] {
    return name && this.handles[name];
  }

  /** Returns the function that removes it. */
  register<Name extends PanelName>(name: Name, handle: Handles[Name]): () => void {
    this.handles[name] = handle;
    return () => this.handles[name] === handle && delete this.handles[name];
  }

  deletion(name: PanelName | undefined): Invocation[] {
    return this.get(name)?.deletion?.() ?? [];
  }
}
