import { createScene, exportScene, openScene, type Scene } from 'rigwire';
import { channel, defineNode, mul } from 'rigwire/kit';
import { playScene, showScene, type Player } from 'rigwire/three';
import { Group } from 'three';

defineNode({
  type: 'twice',
  label: 'Twice',
  category: 'Math',
  help: 'Doubles.',
  inputs: { input: channel.float('A number.') },
  outputs: { output: channel.float('Twice that.') },
  compute: ({ input }) => ({ output: mul(input, 2) }),
});

const scene: Scene = createScene();
await scene.run('item.create twice a');
const { bytes } = await exportScene(scene, 'a.rigwire.zip');
showScene(await openScene(bytes), new Group()).dispose();
const player: Player = await playScene(bytes, new Group());
player.channel('a:input').set(21);
// @ts-expect-error A handle is of a number unless it says otherwise, so the types are no `any`.
const answer: string = player.channel('a:output').get();
console.log(answer);
