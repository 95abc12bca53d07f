// The fields for the channels that the author has marked.

import { Color } from 'three';
import { formatAddress } from '../../document/address.ts';
import { controlsOf, whyUncontrollable, type PageControl } from '../../kit/controls.ts';
import { hasComponents } from '../../kit/ports.ts';
import type { LiveScene } from '../../scene/live-scene.ts';
import { element } from './elements.ts';

const UNITS: Record<string, [scale: number, symbol: string] | undefined> = {
  angle: [180 / Math.PI, '°'],
  percent: [100, '%'],
  distance: [1, ' m'],
  time: [1, ' s'],
};

function rowsOf(scene: LiveScene, control: PageControl): HTMLElement[] {
  const { item, port, label, min, max } = control;
  const { type, spec } = port;
  if (hasComponents(port) && type !== 'color')
    return port.leaves.flatMap((leaf) =>
      rowsOf(scene, { ...control, port: leaf, label: `${label} ${leaf.path.at(-1)}` }),
    );
  const handle = scene.channel<unknown>(formatAddress({ item: item.id, channel: port.path }));
  const value = handle.get();
  const reading = element('output');
  const row = (
    field: HTMLInputElement | HTMLSelectElement,
    read: (input: HTMLInputElement) => unknown,
  ): HTMLElement[] => {
    field.oninput = () => handle.set(read(field as HTMLInputElement));
    field.ariaLabel = label;
    return [element('label', {}, element('span', {}, label), field, reading)];
  };
  if (type === 'boolean')
    return row(element('input', { type: 'checkbox', checked: !!value }), ({ checked }) => checked);
  if (type === 'string')
    return row(element('input', { value: String(value) }), (input) => input.value);
  if (type === 'choice')
    return row(
      element(
        'select',
        {},
        ...(spec.options ?? []).map(
          (option) => new Option(option, option, false, option === value),
        ),
      ),
      (input) => input.value,
    );
  if (type === 'color')
    return row(
      element('input', {
        type: 'color',
        value: `#${new Color().fromArray(value as number[]).getHexString()}`,
      }),
      (input) => new Color(input.value).toArray(),
    );

  const [scale, symbol] = UNITS[type] ?? [1, ''];
  const shown = (number: number): number => {
    reading.value = Number((number * scale).toPrecision(3)).toLocaleString() + symbol;
    return number;
  };
  const isWhole = type === 'integer';
  return row(
    element('input', {
      type: 'range',
      min: String(min),
      max: String(max),
      step: isWhole ? '1' : 'any',
      value: String(shown(value as number)),
    }),
    (input) => shown(input.valueAsNumber),
  );
}

export function controlRows(scene: LiveScene): HTMLElement[] {
  return controlsOf(scene.composed).flatMap((control) =>
    whyUncontrollable(control.item, control.port) ? [] : rowsOf(scene, control),
  );
}
