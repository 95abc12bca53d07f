import { addVectors, axesOf, channel, choose, defineNode, div, dot, IDENTITY } from 'rigwire/kit';
import { length, normalize, scaleVector, subVectors, translationOf } from 'rigwire/kit';

defineNode({
  type: 'planeIntersect',
  label: 'Intersect plane',
  category: 'Measure',
  help: 'The point of an endless plane that is nearest to an item, or that one of its axes points at. An axis along the plane gives the item itself.',
  keywords: 'project closest ray',
  inputs: {
    origin: channel.matrix('A point of the plane.'),
    orientation: channel.matrix('The axes that span it.'),
    plane: channel.choice('Which two of them.', ['YZ', 'XZ', 'XY'], { default: 'XZ' }),
    point: channel.matrix('Where the item is.'),
    mode: channel.choice('How it gets to the plane.', ['closest', 'ray']),
    aim: channel.matrix("For `ray`: the item's axes.", { tucked: true }),
    axis: channel.choice('For `ray`: which of them.', ['X', 'Y', 'Z'], {
      default: 'Z',
      tucked: true,
    }),
  },
  outputs: {
    matrixOutput: channel.matrix('At the point.', { label: 'Matrix' }),
    distance: channel.distance('From the item to it.'),
  },
  compute({ origin, orientation, plane, point, mode, aim, axis }) {
    const normal = normalize(choose(plane, axesOf(orientation)));
    const way = choose(mode, [normal, choose(axis, axesOf(aim))]);
    const gap = dot(subVectors(translationOf(origin), translationOf(point)), normal);
    const move = scaleVector(way, div(gap, dot(way, normal)));
    return {
      matrixOutput: [...IDENTITY.slice(0, 12), ...addVectors(translationOf(point), move), 1],
      distance: length(move),
    };
  },
});
