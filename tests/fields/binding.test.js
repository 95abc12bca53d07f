import { describe, expect, test } from 'vitest';
import { bindSample, isNamedSample, parseSample } from '../../src/fields/binding.ts';
import { arrayOfSample, cloudElements, vertexElements } from '../../src/fields/elements.ts';
import { Program } from '../../src/fields/program.ts';
import { siteElements } from '../../src/fields/site-elements.ts';
import { createAttribute } from '../../src/geometry/attribute.ts';
import { partsOf } from '../../src/geometry/bins.ts';
import { BORN } from '../../src/geometry/cloud.ts';
import { sitesOf } from '../../src/geometry/sites.ts';
import { Inputs } from '../../src/kernel/inputs.ts';
import { IDENTITY } from '../../src/kernel/matrix.ts';
import { attributeSample } from '../../src/kit/attribute-samples.ts';

const floats = (...values) => Float32Array.from(values);

/** As a program reads it, with the default where the elements lack it. */
function read(elements, sample) {
  const inputs = new Inputs();
  return [...new Program(inputs, [inputs.sample(sample)]).columns(elements)[0]];
}

test('a name gives its attribute, its component and its derivative', () => {
  expect(parseSample('dy:vertexColor.B')).toEqual({
    derivative: 'y',
    sample: 'vertexColor.B',
    attribute: 'vertexColor',
    component: 2,
  });
  expect(parseSample('raw:tangent.W')).toMatchObject({ attribute: 'raw:tangent', component: 3 });
  expect(parseSample('size')).toMatchObject({ attribute: 'size', component: 0 });
  const names = ['vel.X', 'position', 'constructor', 'pos.X', 'eye.Z', 'lit:diffuse.R', 'dx:size'];
  expect(names.filter(isNamedSample)).toEqual(['vel.X', 'position', 'constructor']);
});

test('a standard sample takes the first attribute that the elements have', () => {
  const having = (...names) => ({
    standard: (name, component, isInWorld) =>
      names.includes(name) ? [name, component, isInWorld] : undefined,
  });
  expect(bindSample('restPos.Y', having('position'))).toEqual(['position', 1, false]);
  expect(bindSample('restPos.Y', having('position', 'restPosition'))[0]).toBe('restPosition');
  expect(bindSample('pos.Z', having('position'))).toEqual(['position', 2, true]);
  expect(bindSample('vertexAlpha', having('color'))).toEqual(['color', 3, false]);
  expect(bindSample('uv1.X', having('uv'))).toBeUndefined();
});

describe('on a mesh', () => {
  // Two triangles that share the edge from point 1 to point 2.
  const mesh = {
    points: floats(0, 0, 0, 3, 0, 0, 0, 3, 0, 3, 3, 0),
    polygons: { starts: Uint32Array.of(0, 3, 6), corners: Uint32Array.of(0, 1, 2, 2, 1, 3) },
    maps: [
      { kind: 'float', name: 'Arm.R', domain: 'point', values: floats(0, 3, 6, 9) },
      { kind: 'vector2', name: 'flow', domain: 'polygon', values: floats(1, 2, 3, 6) },
      createAttribute({ kind: 'integer', name: 'piece', domain: 'polygon' }, Int32Array.of(4, 7)),
    ],
  };
  const on = (element) => siteElements(sitesOf(mesh, element));

  test('an attribute is read from any domain', () => {
    expect(read(on('point'), attributeSample('Arm.R', 'X'))).toEqual([0, 3, 6, 9]);
    expect(read(on('polygon'), attributeSample('Arm.R', 'Z'))).toEqual([3, 6]);
    expect(read(on('point'), attributeSample('flow', 'Y'))).toEqual([2, 4, 4, 6]);
    expect(read(on('polygon'), attributeSample('piece', 'X'))).toEqual([4, 7]);
    expect(read(on('polygon'), 'flow.Y')).toEqual([2, 6]);
  });

  test('what an attribute lacks is black and opaque, and one that is missing says so', () => {
    const parts = (name) =>
      ['Z', 'W', 'found'].map((part) => read(on('polygon'), attributeSample(name, part))[0]);
    expect(parts('flow')).toEqual([0, 1, 1]);
    expect(parts('absent')).toEqual([0, 1, 0]);
  });

  test('the vertices that are drawn have the same attributes, and integers stay apart', () => {
    const [part] = partsOf(mesh);
    const vertices = vertexElements(part, IDENTITY.with(12, 10));
    const byCorner = (sample) => [...part.indices].map((at) => read(vertices, sample)[at]);
    expect(byCorner(attributeSample('piece', 'X'))).toEqual([4, 4, 4, 7, 7, 7]);
    expect(vertices.column(attributeSample('piece', 'X')).isDiscrete).toBe(true);
    expect(byCorner(attributeSample('pos', 'X'))).toEqual([0, 3, 0, 0, 3, 3]);
    expect(byCorner('pos.X')).toEqual(byCorner('objectPos.X').map((x) => x + 10));
  });
});

test("a cloud's columns are read in place, and its ages and lives are worked out", () => {
  const columns = new Map(
    Object.entries({
      'pos.X': floats(1, 2),
      'pos.Y': floats(3, 4),
      'pos.Z': floats(5, 6),
      life: floats(0, 2),
      [BORN]: floats(1, 2.5),
    }),
  );
  const ids = Uint32Array.of(7, 2 ** 24 + 9);
  const particles = cloudElements({ time: 3, count: 2, ids, columns, ageMax: 8 });
  expect(arrayOfSample(particles, 'restPos.Y')).toBe(columns.get('pos.Y'));
  expect(arrayOfSample(particles, attributeSample('pos', 'Z'))).toBe(columns.get('pos.Z'));
  expect(['id', 'age', 'life', 'size'].map((name) => read(particles, name))).toEqual([
    [7, 9],
    [2, 0.5],
    [8, 2],
    [1, 1],
  ]);
});
