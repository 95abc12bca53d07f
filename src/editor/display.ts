// Channel values as the editor shows them.

import { Color } from 'three';
import { baseName } from '../commands/source.ts';
import { plainValue } from '../commands/value-text.ts';
import { countOf, KIND, type Geometry } from '../geometry/geometry.ts';
import { familyOf } from '../kit/channel-types.ts';
import { hasComponents, type Port } from '../kit/ports.ts';

export interface Unit {
  /** As commands read it. */
  readonly symbol: string;
  /** What is shown for a value of 1. */
  readonly scale: number;
  /** How much the shown number changes for each pixel of a drag. */
  readonly step: number;
}

export function unitOf({ type, spec }: Port): Unit {
  const span = spec.softRange && spec.softRange[1] - spec.softRange[0];
  if (type === 'angle') return { symbol: '°', scale: 180 / Math.PI, step: 0.5 };
  if (type === 'percent') return { symbol: '%', scale: 100, step: 0.5 };
  if (type === 'distance' && span && span < 0.5) return { symbol: 'mm', scale: 1000, step: 0.5 };
  const symbol = type === 'distance' ? 'm' : type === 'time' ? 's' : '';
  return { symbol, scale: 1, step: type === 'integer' ? 0.1 : (span ?? 2) / 200 };
}

export function formatNumber(value: number, decimals = 3): string {
  if (Math.abs(value) >= 1e7) return value.toExponential(2);
  return String(Number(value.toFixed(decimals)) + 0);
}

export function withUnit(text: string, { symbol }: Unit): string {
  return /^[a-z]/i.test(symbol) ? `${text} ${symbol}` : text + symbol;
}

/** One short line for any value. */
export function summarize(port: Port, value: unknown): string {
  if (value === undefined || value === null) return '';
  if (port.spec.single) return '';
  if (port.spec.ordered) return String((value as unknown[]).length || '');
  if (hasComponents(port)) {
    const { scale } = unitOf(port.leaves[0]);
    return (value as number[]).map((x) => formatNumber(x * scale, scale > 1 ? 0 : 2)).join(', ');
  }
  if (port.type === 'matrix') {
    return (value as number[])
      .slice(12, 15)
      .map((x) => formatNumber(x, 1))
      .join(', ');
  }
  if (typeof value === 'number') {
    const unit = unitOf(port);
    return withUnit(formatNumber(value * unit.scale), unit);
  }
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  if (port.type === 'particles') return '';
  if (port.type === 'geometry') return summarizeMesh(value as Geometry);
  if (familyOf(port.type) === 'reference') return '';
  const plain = plainValue(port, value);
  if (port.type === 'file') return baseName(plain as string).replace(/-[a-z\d]{14}\./, '.');
  return String(plain);
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

function summarizeMesh(geometry: Geometry): string {
  const { kinds } = geometry.polygons;
  if (kinds?.every((kind) => kind === KIND.dots))
    return counted(countOf(geometry, 'point'), 'point');
  return counted(countOf(geometry, 'polygon'), kinds?.every(Boolean) ? 'curve' : 'polygon');
}

/** Help marks names as the manual does, with backticks. */
export function plainHelp(help: string): string {
  return help.replace(/`([^`]*)`/g, '“$1”');
}

/** Channels hold linear RGB, and CSS takes sRGB. */
export function hexOf(color: readonly number[]): string {
  const peak = Math.max(1, ...color);
  return `#${new Color().fromArray(color.map((x) => Math.max(0, x) / peak)).getHexString()}`;
}

export function linearOf(hex: string): number[] {
  return new Color(hex).toArray().map((x) => Number(x.toFixed(5)));
}
