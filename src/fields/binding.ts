// What a sample's name means. A sample is one number of an element, such as `pos.X`, `uvw.Y` or `height`.
// Every back end resolves it here, and supplies only an `AttributeSource` for its own kind of element.

import { parseAttributeSample, sourceOfPart } from '../kit/attribute-samples.ts';

/** The attributes that the engine itself gives a meaning. */
export type StandardAttribute =
  | 'position'
  | 'restPosition'
  | 'normal'
  | 'restNormal'
  | 'faceNormal'
  | 'tangent'
  | 'uv'
  | 'uv1'
  | 'color';

/** `T` is how a back end reads one number of an element: a column, an expression, a node of a shader. */
export interface AttributeSource<T> {
  /** Normals may have any length. */
  standard(attribute: StandardAttribute, component: number, isInWorld: boolean): T | undefined;
  /** The attribute that `findAttribute` finds by this name, as its components. */
  attribute(name: string): readonly T[] | undefined;
  /** Any other sample: a particle's feature, a user's channel, or what only a renderer knows, such as `eye`. */
  other(sample: SampleName): T | undefined;
  constant(value: number): T;
}

interface StandardSample {
  /** The first of these that the elements have. */
  readonly attributes: readonly StandardAttribute[];
  readonly isInWorld?: boolean;
  readonly component?: number;
}

const STANDARD_SAMPLES = new Map(
  Object.entries<StandardSample>({
    pos: { attributes: ['position'], isInWorld: true },
    objectPos: { attributes: ['position'] },
    restPos: { attributes: ['restPosition', 'position'] },
    'raw:normal': { attributes: ['normal'], isInWorld: true },
    'raw:faceNormal': { attributes: ['faceNormal', 'normal'], isInWorld: true },
    'raw:objectNormal': { attributes: ['normal'] },
    'raw:restNormal': { attributes: ['restNormal', 'normal'] },
    'raw:tangent': { attributes: ['tangent'] },
    uvw: { attributes: ['uv'] },
    uv1: { attributes: ['uv1'] },
    vertexColor: { attributes: ['color'] },
    vertexAlpha: { attributes: ['color'], component: 3 },
  }),
);

export interface SampleName {
  /** `dx:` or `dy:` before a name asks for its change from one pixel to the next. */
  readonly derivative?: 'x' | 'y';
  /** The name without that prefix. */
  readonly sample: string;
  /** The name without its component either. It may hold dots of its own. */
  readonly attribute: string;
  /** From the last letter, of XYZW or RGBA. With none it is 0. */
  readonly component: number;
}

export function parseSample(name: string): SampleName {
  const [, derivative, sample, attribute, letter = 'X'] =
    /^(?:d([xy]):)?((.*?)(?:\.([XYZWRGBA]))?)$/s.exec(name) as string[];
  return {
    derivative: derivative as SampleName['derivative'],
    sample,
    attribute,
    component: 'XYZWRGBA'.indexOf(letter) % 4,
  };
}

/** Finds a sample among some elements' attributes. With nothing, it is `defaultSample`. A derivative is the caller's to take. */
export function bindSample<T>(name: string, source: AttributeSource<T>): T | undefined {
  const parsed = parseSample(name);
  const { sample, attribute, component } = parsed;
  const byName = parseAttributeSample(sample);
  if (byName) {
    const components = source.attribute(byName.name);
    if (!components) return undefined;
    const from = sourceOfPart(byName.part, components.length);
    return 'constant' in from ? source.constant(from.constant) : components[from.component];
  }
  const standard = STANDARD_SAMPLES.get(attribute);
  if (!standard) return source.other(parsed);
  for (const candidate of standard.attributes) {
    const found = source.standard(candidate, standard.component ?? component, !!standard.isInWorld);
    if (found !== undefined) return found;
  }
}

/** Whether it is looked up by name among the attributes of a mesh, an instance or a particle. */
export function isNamedSample(name: string): boolean {
  const { derivative, attribute } = parseSample(name);
  return !derivative && !STANDARD_SAMPLES.has(attribute) && !/^(eye$|isBack$|lit:)/.test(attribute);
}

/** Whether it depends on where the surface is seen from. */
export const isOfView = (name: string): boolean => /^(eye\.|isBack$)/.test(name);

/** Whether it depends on where the mesh is in the world. */
export const isOfWorld = (name: string): boolean =>
  /^(pos|eye|raw:normal|raw:faceNormal)\./.test(name);
