// A model made for the tests: a textured cart with two wheels, a camera and a lamp.

import { crc32, deflateSync } from 'node:zlib';
import { Document, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS, KHRLightsPunctual } from '@gltf-transform/extensions';
import { BoxGeometry, CylinderGeometry } from 'three';

export const io = new NodeIO().registerExtensions(ALL_EXTENSIONS);

/** One orange pixel. */
export function picture() {
  const word = (value) => Buffer.from([value >>> 24, value >>> 16, value >>> 8, value]);
  const chunk = (name, data) => {
    const body = Buffer.concat([Buffer.from(name), Buffer.from(data)]);
    return [word(data.length), body, word(crc32(body))];
  };
  return new Uint8Array(
    Buffer.concat([
      Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
      ...chunk('IHDR', [...word(1), ...word(1), 8, 2, 0, 0, 0]),
      ...chunk('IDAT', deflateSync(Buffer.from([0, 255, 128, 0]))),
      ...chunk('IEND', []),
    ]),
  );
}

export function createCart() {
  const gltf = new Document();
  const buffer = gltf.createBuffer();
  const accessor = (type, array) =>
    gltf.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const texture = gltf.createTexture('Paint').setImage(picture()).setMimeType('image/png');
  const material = gltf.createMaterial('Wood').setBaseColorTexture(texture).setMetallicFactor(0.25);
  const mesh = ({ attributes, index }) =>
    gltf
      .createMesh()
      .addPrimitive(
        gltf
          .createPrimitive()
          .setAttribute('POSITION', accessor('VEC3', attributes.position.array))
          .setAttribute('NORMAL', accessor('VEC3', attributes.normal.array))
          .setAttribute('TEXCOORD_0', accessor('VEC2', attributes.uv.array))
          .setIndices(accessor('SCALAR', index.array))
          .setMaterial(material),
      );

  const wheel = mesh(new CylinderGeometry(0.4, 0.4, 1.4, 8).rotateX(Math.PI / 2));
  const lamp = gltf
    .createExtension(KHRLightsPunctual)
    .createLight()
    .setType('spot')
    .setIntensity(7)
    .setOuterConeAngle(0.5);
  const lens = gltf.createCamera().setYFov(0.7).setZNear(0.2).setZFar(50).setAspectRatio(1.5);
  const cart = gltf
    .createNode('Cart')
    .setMesh(mesh(new BoxGeometry(3, 0.6, 1)))
    .setTranslation([0, 0.7, 0]);
  cart.addChild(gltf.createNode('Front').setMesh(wheel).setTranslation([1, -0.3, 0]));
  cart.addChild(
    gltf.createNode('Back').setMesh(wheel).setTranslation([-1, -0.3, 0]).setRotation([0, 1, 0, 0]),
  );
  cart.addChild(
    gltf.createNode('Lamp').setExtension('KHR_lights_punctual', lamp).setTranslation([0, 1, 3]),
  );
  cart.addChild(gltf.createNode('Eye').setCamera(lens).setRotation([0.5, 0.5, 0.5, 0.5]));
  gltf.getRoot().setDefaultScene(gltf.createScene().addChild(cart));

  const animate = (name, path, interpolation, times, values) => {
    const sampler = gltf
      .createAnimationSampler()
      .setInterpolation(interpolation)
      .setInput(accessor('SCALAR', new Float32Array(times)))
      .setOutput(accessor(path === 'rotation' ? 'VEC4' : 'VEC3', new Float32Array(values.flat())));
    const node = gltf
      .getRoot()
      .listNodes()
      .find((candidate) => candidate.getName() === name);
    const channel = gltf
      .createAnimationChannel()
      .setTargetNode(node)
      .setTargetPath(path)
      .setSampler(sampler);
    gltf.createAnimation().addSampler(sampler).addChannel(channel);
  };
  return { gltf, animate };
}
