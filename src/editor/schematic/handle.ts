// The schematic as keys and other panels reach it.

import type { SchematicHandle } from '../panels.ts';
import { askForNode } from './adding.ts';
import { dragIn } from './drag-in.ts';
import { askToConnect, askWhichWire, go, nudge } from './keyboard.ts';
import { clampZoom } from './navigation.ts';
import { askToFind } from './offers.ts';
import type { SchematicView } from './view.svelte.ts';

export function handleOf(schematic: SchematicView): SchematicHandle {
  const { editor, board, gestures, wires } = schematic;
  const lists = {
    add: () => schematic.offerNodes(schematic.pointerAtRest()),
    find: () => schematic.ask(askToFind(schematic, schematic.corner)),
    connect: () => askToConnect(schematic, editor.lastSelected ?? ''),
    wires: () => askWhichWire(schematic, editor.lastSelected ?? ''),
  };
  return {
    frame: () => schematic.frame(editor.selection),
    zoom: (factor) => schematic.centre(schematic.middle, clampZoom(schematic.zoom * factor)),
    go: (dx, dy) => go(schematic, dx, dy),
    nudge: (dx, dy) => nudge(schematic, dx, dy),
    deletion: () => gestures.deletion(),
    visibleBox: () => schematic.view,
    placements: () => board.placements(),
    dropPoint: () => schematic.dropPoint(),
    pickedSource: () => gestures.pickedWire?.from,
    nodeOffers: () => askForNode(editor, board, schematic.dropPoint()).answers,
    frameNode: (id) => schematic.frame([id]),
    resetEdges: () => board.resetEdges(),
    toggleCutting: () => (wires.isCutting = !wires.isCutting),
    openList: (list) => lists[list](),
    dragIn: (event, id, path) => dragIn(schematic, event, id, path),
    cancelDragIn: () => (schematic.tip = undefined),
  };
}
