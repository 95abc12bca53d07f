// Channels that a plug-in adds to ordinary items, and by which a rig shows and colours its controls.
// The plug-in does not run here, so nothing sets them, and the file leaves out their defaults.

import { stemOf, WIRES, type ModoItem } from './item.ts';
import { isModifier } from './items.ts';
import type { Translation } from './translation.ts';

/** Auto Character System turns this on in its Animate context, and saves a preset with it off. */
const SHOWS_CONTROLS = 'rsacInContext';
/** The defaults in that plug-in's source. */
const COLORS = new Map([
  ['rsikIKColor', [1, 0.13, 0.2]],
  ['rsikFKColor', [0.27, 1, 0.27]],
]);
const GREY = 0.7;

type Channel = readonly [item: ModoItem, name: string];

export function standInForPlugIns(translation: Translation): void {
  const { report } = translation;
  hideRigParts(translation);
  for (const [item, name] of plugInSources(translation, /^visible$/)) {
    if (name === SHOWS_CONTROLS && !item.isAnimated(name)) {
      for (const layer of item.layers) layer.delete(name);
      item.setup.set(name, { value: 1 });
      report.approximate(
        item,
        `a plug-in shows the controls by the channel ${name}, which is turned on here`,
      );
    } else
      report.approximate(
        item,
        'a plug-in shows and hides items by these channels, which you can set by hand',
        `${item.label}:${name}`,
      );
  }
  for (const [item, name] of plugInSources(translation, /^wireColor\./)) {
    const part = ['.R', '.G', '.B'].indexOf(name.slice(-2));
    if (part < 0 || item.value(name) !== undefined) continue;
    const known = COLORS.get(stemOf(name));
    item.setup.set(name, { value: known?.[part] ?? GREY });
    if (!known)
      report.approximate(
        item,
        'the file has no value for these colours, so they are grey',
        `${item.label}:${stemOf(name)}`,
      );
  }
}

/** Hides what the Animate context hides. Guides lie on top of the controls, and to move one by mistake reshapes the rig. */
function hideRigParts({ nodes, report }: Translation): void {
  for (const [item, node] of nodes) {
    const isPart = item.type === 'locator' && item.value('rsName') !== undefined;
    if (!isPart || item.value(SHOWS_CONTROLS) !== undefined) continue;
    const isSet = item.wiresInto('visible').length || item.isAnimated('visible');
    const rig = item.ancestors().findLast(({ type }) => /^rs\.(root|module)$/.test(type));
    if (!rig || isSet || /^(allOff|3)$/.test(item.text('visible'))) continue;
    for (const layer of item.layers) layer.delete('visible');
    node.set({ visibility: 'off' });
    report.approximate(
      rig,
      "a rig's guides, plugs and joints are hidden, as its plug-in has them for animating",
    );
  }
}

/** Follows the wires into such channels back, and gives the plug-ins' channels that they start at. */
function plugInSources(translation: Translation, driven: RegExp): Channel[] {
  const wires = new Set(translation.file.wires.filter(({ toChannel }) => driven.test(toChannel)));
  const sources: Channel[] = [];
  const computed = new Set<ModoItem>();
  for (const { from, fromChannel } of wires) {
    let before = from.wiresInto(fromChannel);
    if (!before.length && isModifier(from)) {
      if (!computed.has(from)) before = from.incoming.filter(({ graph }) => graph === WIRES);
      computed.add(from);
    } else if (!before.length && !translation.slotOf(from, fromChannel)) {
      const isDeclared = from.declared.some(({ name }) => name === stemOf(fromChannel));
      if (!isDeclared) sources.push([from, fromChannel]);
    }
    for (const wire of before) wires.add(wire);
  }
  return sources;
}
