// What a program is given when it reads a channel.

import { summarizeCloud, type Particles } from '../geometry/cloud.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { summarizeGeometry } from '../geometry/measure.ts';
import type { Surface } from '../geometry/surface.ts';
import { infoOf, type Asset } from '../kit/channel-types.ts';
import type { Material } from '../kit/material.ts';
import type { Texture } from '../media/images/texture.ts';
import type { Port } from '../kit/ports.ts';

/** An evaluated value as plain JSON. What travels by reference is described, not handed out. */
export function plainValue(port: Port, value: unknown): unknown {
  const describe = (entry: unknown): unknown => {
    if (entry === null) return null;
    if (port.type === 'geometry') return summarizeGeometry(entry as Geometry);
    if (port.type === 'surface') return summarizeGeometry((entry as Surface).geometry);
    if (port.type === 'particles') return summarizeCloud((entry as Particles).cloud());
    if (port.spec.follows === 'scene') return null;
    if (['material', 'deformer', 'joint'].includes(port.type)) return (entry as Material).item;
    if (['texture', 'file', 'audio'].includes(port.type)) return (entry as Texture | Asset).path;
    const { describe: own } = infoOf(port.type);
    return own ? own(entry) : entry;
  };
  return port.spec.ordered ? (value as unknown[]).map(describe) : describe(value);
}
