// A GLB like a motion capture's: joints that each have a rotation key at every frame, and perhaps a skinned body.

import { Document, NodeIO } from '@gltf-transform/core';
import { CylinderGeometry, Euler, Matrix4, Quaternion } from 'three';

export const JOINTS = 100;
export const FPS = 30;
const LIMBS = 5;
const BONE = 0.05;

export async function capturedMotion(keys, { hasBody = false } = {}) {
  const gltf = new Document();
  const buffer = gltf.createBuffer();
  const accessor = (type, array) =>
    gltf.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const clip = gltf.createAnimation('Take');
  const times = accessor(
    'SCALAR',
    Float32Array.from({ length: keys }, (_, key) => key / FPS),
  );
  const skin = gltf.createSkin();
  const root = gltf.createNode('Root');
  const binds = [];
  const joints = [];
  for (let at = 0; at < JOINTS; at++) {
    const joint = gltf.createNode(`Joint${at}`).setTranslation([0, BONE, 0]);
    (joints[at - LIMBS] ?? root).addChild(joint);
    joints.push(joint);
    skin.addJoint(joint);
    binds.push(...new Matrix4().fromArray(joint.getWorldMatrix()).invert().elements);
    const sampler = gltf
      .createAnimationSampler()
      .setInput(times)
      .setOutput(accessor('VEC4', rotationsOf(at, keys)));
    const channel = gltf.createAnimationChannel().setTargetNode(joint).setTargetPath('rotation');
    clip.addSampler(sampler).addChannel(channel.setSampler(sampler));
  }
  skin.setInverseBindMatrices(accessor('MAT4', Float32Array.from(binds)));
  const scene = gltf.createScene().addChild(root);
  if (hasBody) scene.addChild(bodyOf(gltf, accessor).setSkin(skin));
  return new NodeIO().writeBinary(gltf);
}

/** A tube of 5,000 points, each of which follows four joints. */
function bodyOf(gltf, accessor) {
  const { attributes, index } = new CylinderGeometry(0.1, 0.1, 1, 49, 99, true);
  const { count } = attributes.position;
  const followed = (place) => (Math.floor(((place >> 2) * JOINTS) / count) + (place & 3)) % JOINTS;
  const primitive = gltf
    .createPrimitive()
    .setIndices(accessor('SCALAR', index.array))
    .setAttribute('POSITION', accessor('VEC3', attributes.position.array))
    .setAttribute('NORMAL', accessor('VEC3', attributes.normal.array))
    .setAttribute(
      'JOINTS_0',
      accessor(
        'VEC4',
        new Uint16Array(4 * count).map((_, place) => followed(place)),
      ),
    )
    .setAttribute('WEIGHTS_0', accessor('VEC4', new Float32Array(4 * count).fill(0.25)));
  return gltf.createNode('Body').setMesh(gltf.createMesh().addPrimitive(primitive));
}

/** Slow swings with a tremble on top, so that no key lies on the line between its neighbours. */
function rotationsOf(joint, keys) {
  const rotations = new Float32Array(4 * keys);
  const rotation = new Quaternion();
  const angles = new Euler();
  for (let key = 0; key < keys; key++) {
    const swing = (rate) =>
      0.3 * Math.sin((rate * key) / FPS + joint) + 0.01 * Math.sin(key * key * rate);
    rotation.setFromEuler(angles.set(swing(1.3), swing(2.1), swing(3.4)));
    rotation.toArray(rotations, 4 * key);
  }
  return rotations;
}
