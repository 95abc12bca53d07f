import * as THREE from 'three/webgpu';
import { playScene } from 'rigwire/three';

const renderer = await new THREE.WebGPURenderer({ forceWebGL: true }).init();
const [world, camera] = [new THREE.Scene(), new THREE.PerspectiveCamera()];
camera.position.set(0, 1, 6);
world.add(new THREE.AmbientLight(0xffffff, 3));

globalThis.app = {
  renderer,
  world,
  play: (file) => playScene(file, world),
  /** The bytes of a picture. */
  draw() {
    renderer.render(world, camera);
    const context = new OffscreenCanvas(300, 150).getContext('2d');
    context.drawImage(renderer.domElement, 0, 0);
    return context.getImageData(0, 0, 300, 150).data;
  },
};
