import fc from 'fast-check';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { mat4, quat, vec } from '../../src/core/vec.ts';
import { expectClose } from '../support/scenes.js';

const number = fc.integer({ min: -40, max: 39 }).map((n) => (n + 0.5) / 10);
const triple = fc.tuple(number, number, number);
const transform = fc.tuple(triple, triple, number, triple);

test('matrices and quaternions agree with those of three.js', () => {
  const both = ([position, axis, angle, scale]) => {
    const turn = new Quaternion().setFromAxisAngle(new Vector3(...axis).normalize(), angle);
    const rotation = quat.about(vec.unit(axis), angle);
    const theirs = new Matrix4().compose(new Vector3(...position), turn, new Vector3(...scale));
    return { turn, rotation, theirs, ours: mat4.compose(position, rotation, scale) };
  };
  const agrees = (first, second) => {
    const a = both(first);
    const b = both(second);
    const product = mat4.multiply(a.ours, b.ours);
    const expected = a.theirs.multiply(b.theirs);
    expectClose(quat.multiply(a.rotation, b.rotation), a.turn.multiply(b.turn).toArray());
    expectClose(product, expected.elements, 1e-10);
    expectClose(mat4.determinant(product), expected.determinant(), 1e-9);
    expect(mat4.mirrors(product)).toBe(expected.determinant() < 0);
    expectClose(mat4.invert(product), expected.invert().elements, 1e-8);
  };
  fc.assert(fc.property(transform, transform, agrees), { seed: 1, numRuns: 100 });
});
