// The one lookup by name, which meshes, clouds and instances all answer.

import { sequence } from '../core/arrays.ts';
import {
  createAttribute,
  isData,
  lazyAttribute,
  plainKind,
  planarAttribute,
  type Attribute,
  type MeshDomain,
  type VertexMap,
} from './attribute.ts';
import { BORN, carriedBy, type Cloud } from './cloud.ts';
import { onDomain } from './domains.ts';
import { countOf, type Geometry, type Instances } from './geometry.ts';
import type { Placements } from './placements.ts';
import { transformPoints } from './transform.ts';

export type AttributeOwner = Geometry | Cloud | Placements;

/** The attributes that a mesh, a cloud or some instances store. A cloud's features come first, and share its columns. */
export function attributesOf(owner: Geometry): readonly VertexMap[];
export function attributesOf(owner: AttributeOwner): readonly Attribute[];
export function attributesOf(owner: AttributeOwner): readonly Attribute[] {
  if ('maps' in owner) return owner.maps;
  if (!('columns' in owner)) return owner.attributes;
  const names = new Set([...owner.columns.keys(), ...carriedBy(owner).map(({ name }) => name)]);
  const wholes = [...names].map((name) => {
    if (name === BORN) return 'age';
    const whole = name.replace(/\.[XYZWRGB]$/, '');
    return owner.columns.has(name) && featureOf(owner, whole) ? whole : name;
  });
  return [...new Set(wholes)].flatMap((name) => findAttribute(owner, name) ?? []);
}

/**
 * The attribute of this name. A mesh gives it on `domain`, or else on the domain that it is stored on.
 * Besides what they store, all have `pos` and `id`, particles have `age`, and instances `orient` and `scale`.
 */
export function findAttribute(
  owner: Geometry,
  name: string,
  domain?: MeshDomain,
): VertexMap | undefined;
export function findAttribute(owner: AttributeOwner, name: string): Attribute | undefined;
export function findAttribute(
  owner: AttributeOwner,
  name: string,
  domain?: MeshDomain,
): Attribute | undefined {
  if (!('maps' in owner))
    return 'columns' in owner ? ofCloud(owner, name) : ofInstances(owner, name);
  const found = ofMesh(owner, name);
  return found && domain ? onDomain(owner, found, domain) : found;
}

/** Where attributes of several kinds share a name, data is found first, and then a morph. */
function ofMesh(geometry: Geometry, name: string): VertexMap | undefined {
  const named = geometry.maps.filter((map) => map.name === name);
  if (named.length)
    return named.find(isData) ?? named.find(({ kind }) => kind === 'morph') ?? named[0];
  if (name === 'pos') return { kind: 'vector', name, domain: 'point', values: geometry.points };
  return name === 'id' ? idsOn('point', sequence(countOf(geometry, 'point'))) : undefined;
}

function idsOn<On extends 'point' | 'instance'>(domain: On, ids: Uint32Array): Attribute<On> {
  const integers = new Int32Array(ids.buffer, ids.byteOffset, ids.length);
  return createAttribute({ kind: 'integer', name: 'id', domain }, integers);
}

function featureOf({ columns }: Cloud, name: string): Attribute<'point'> | undefined {
  const parts = ['XYZW', 'XYZ', 'RGB', 'XY'].map((letters) =>
    [...letters].map((letter) => `${name}.${letter}`),
  );
  const names = [[name], ...parts].find((all) => all.every((column) => columns.has(column)));
  const found = names?.flatMap((column) => columns.get(column) ?? []);
  return found && planarAttribute({ kind: plainKind(found.length), name, domain: 'point' }, found);
}

function ofCloud(cloud: Cloud, name: string): Attribute<'point'> | undefined {
  const stored = featureOf(cloud, name) ?? carriedBy(cloud).find((other) => other.name === name);
  if (stored) return stored;
  if (name === 'id') return idsOn('point', cloud.ids);
  const born = name === 'age' ? cloud.columns.get(BORN) : undefined;
  return (
    born &&
    lazyAttribute({ kind: 'float', name, domain: 'point' }, () =>
      born.map((time) => Math.max(cloud.time - time, 0)),
    )
  );
}

function ofInstances(
  instances: Placements & Pick<Instances, 'matrix'>,
  name: string,
): Attribute<'instance'> | undefined {
  const stored = instances.attributes.find((attribute) => attribute.name === name);
  if (stored) return stored;
  const { ids, translations, rotations, scales, colors, matrix } = instances;
  const domain = 'instance';
  if (name === 'id') return idsOn(domain, ids);
  if (name === 'pos') {
    const values = matrix ? transformPoints(translations, matrix) : translations;
    return { kind: 'vector', name, domain, values };
  }
  if (name === 'orient') return { kind: 'vector4', name, domain, values: rotations };
  if (name === 'scale') return { kind: 'vector', name, domain, values: scales };
  return name === 'color' && colors ? { kind: 'color', name, domain, values: colors } : undefined;
}
