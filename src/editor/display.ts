// Channel values as the editor shows them.

import { Color } from 'three';
import { baseName } from '../scene/files/source.ts';
import { plainValue } from '../scene/plain-value.ts';
import { countOf, KIND, type Geometry } from '../geometry/geometry.ts';
import { instanceCountOf } from '../geometry/instances.ts';
import { familyOf } from '../kit/channel-types.ts';
import { hasComponents, type Port } from '../kit/ports.ts';
import { locale, named, t } from './locale.svelte.ts';

export interface Unit {
  /** As commands read it. */
  readonly symbol: string;
  /** What is shown for a value of 1. */
  readonly scale: number;
  /** How much the shown number changes for each pixel of a drag. */
  readonly step: number;
  /** How many are shown, where three are too many. */
  readonly decimals?: number;
}

export const UNITS: Record<string, Unit> = {
  m: { symbol: 'm', scale: 1, step: 0.01 },
  cm: { symbol: 'cm', scale: 100, step: 1, decimals: 1 },
  mm: { symbol: 'mm', scale: 1000, step: 0.5, decimals: 2 },
  in: { symbol: 'in', scale: 1 / 0.0254, step: 0.5, decimals: 2 },
  ft: { symbol: 'ft', scale: 1 / 0.3048, step: 0.05 },
  deg: { symbol: '°', scale: 180 / Math.PI, step: 0.5 },
  rad: { symbol: 'rad', scale: 1, step: 0.01 },
};

/** Typed text as a command takes it. A number without a unit is in the one that is shown. */
export function inUnit(text: string, { symbol }: Unit): string {
  const hasUnit = /[a-z%°]/i.test(text.replace(/\de|pi/gi, ''));
  return hasUnit || !symbol ? text : `(${text}) ${symbol}`;
}

export function unitOf({ type, spec }: Port): Unit {
  const [low, high] = spec.softRange ?? [0, Infinity];
  const span = high - low < Infinity ? high - low : undefined;
  if (type === 'angle') return UNITS[locale.preferences.angle];
  if (type === 'percent') return { symbol: '%', scale: 100, step: 0.5 };
  const step = type === 'integer' ? 0.1 : (span ?? 2) / 200;
  if (type !== 'distance') return { symbol: type === 'time' ? 's' : '', scale: 1, step };
  const { distance } = locale.preferences;
  const isSmall = span !== undefined && span < 0.5;
  if (isSmall && distance.endsWith('m')) return UNITS.mm;
  const unit = UNITS[isSmall ? 'in' : distance];
  return { ...unit, step: step * unit.scale };
}

export function formatNumber(value: number, decimals = 3): string {
  return locale.numbers.format(value, decimals);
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
    return (value as number[])
      .map((x) => formatNumber(x * scale, scale > 50 ? 0 : 2))
      .join(locale.numbers.separator);
  }
  if (port.type === 'matrix') {
    return (value as number[])
      .slice(12, 15)
      .map((x) => formatNumber(x, 1))
      .join(locale.numbers.separator);
  }
  if (typeof value === 'number') {
    const unit = unitOf(port);
    return withUnit(formatNumber(value * unit.scale, unit.decimals), unit);
  }
  if (typeof value === 'boolean') return value ? t('on') : t('off');
  if (port.type === 'particles') return '';
  if (port.type === 'geometry') return summarizeMesh(value as Geometry);
  if (familyOf(port.type) === 'reference') return '';
  const plain = plainValue(port, value);
  if (port.type === 'file') return fileName(plain as string);
  return port.type === 'choice' && port.role !== 'user' ? named(String(plain)) : String(plain);
}

/** Without its folder, and without the hash that a scene adds. */
export const fileName = (path: string): string =>
  baseName(path).replace(/-[a-z\d]{14}(?=\.|$)/, '');

function summarizeMesh(geometry: Geometry): string {
  if (!geometry.instances) return summarizePolygons(geometry);
  const instances = t('%1 instances', instanceCountOf(geometry));
  return geometry.points.length ? `${summarizePolygons(geometry)}, ${instances}` : instances;
}

function summarizePolygons(geometry: Geometry): string {
  const { kinds } = geometry.polygons;
  if (kinds?.every((kind) => kind === KIND.dots)) return t('%1 points', countOf(geometry, 'point'));
  const count = countOf(geometry, 'polygon');
  return kinds?.every(Boolean) ? t('%1 curves', count) : t('%1 polygons', count);
}

/** Channels hold linear RGB, and CSS takes sRGB. */
export function hexOf(color: readonly number[]): string {
  const peak = Math.max(1, ...color);
  return `#${new Color().fromArray(color.map((x) => Math.max(0, x) / peak)).getHexString()}`;
}

export function linearOf(hex: string): number[] {
  return new Color(hex).toArray().map((x) => Number(x.toFixed(5)));
}
