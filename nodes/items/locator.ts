import { channel, composeMatrix, defineNode, mul, multiplyMatrices } from 'rigwire/kit';
import { multiplyQuaternions, quaternionFromEuler, ROTATION_ORDERS } from 'rigwire/kit';

export const locator = defineNode({
  type: 'locator',
  label: 'Locator',
  category: 'Items',
  help: 'A point in space with its own axes. Every item that has a place is one.',
  keywords: 'null empty group transform',
  inputs: {
    pos: channel.vector("Its place in its parent's space.", {
      label: 'Position',
      unit: 'distance',
    }),
    rot: channel.vector('Turns about X, Y and Z.', { label: 'Rotation', unit: 'angle' }),
    scl: channel.vector('Its size along each axis.', { label: 'Scale', default: [1, 1, 1] }),
    rotOrder: channel.choice('The axes in the order that they turn.', ROTATION_ORDERS, {
      label: 'Rotation order',
      default: 'ZXY',
      tucked: true,
    }),
    orient: channel.quaternion('A further rotation, applied after those turns.', { tucked: true }),
    pivot: channel.vector('The point that it turns and scales about.', {
      unit: 'distance',
      tucked: true,
    }),
    shear: channel.vector('Slants X by Y, X by Z, and Y by Z.', { tucked: true }),
    visible: channel.boolean('Off hides it and its children.', { default: true, tucked: true }),
    parentMatrix: channel.matrix("The parent's world matrix.", {
      follows: { parent: 'worldMatrix' },
      internal: true,
    }),
    parentVisible: channel.boolean('Whether the parent is shown.', {
      default: true,
      follows: { parent: 'worldVisible' },
      internal: true,
    }),
  },
  outputs: {
    localMatrix: channel.matrix("From its own space to its parent's.", { tucked: true }),
    worldMatrix: channel.matrix('From its own space to the world.'),
    worldVisible: channel.boolean('Whether it and all its parents are visible.', { tucked: true }),
    item: channel.item('The item itself.', { follows: 'item', tucked: true }),
  },
  compute({ pos, rot, scl, rotOrder, orient, pivot, shear, visible, parentMatrix, parentVisible }) {
    const rotation = multiplyQuaternions(orient, quaternionFromEuler(rot, rotOrder));
    const localMatrix = composeMatrix({ translation: pos, rotation, shear, scale: scl }, pivot);
    return {
      localMatrix,
      worldMatrix: multiplyMatrices(parentMatrix, localMatrix),
      worldVisible: mul(visible, parentVisible),
    };
  },
});
