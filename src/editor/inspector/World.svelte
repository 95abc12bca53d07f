<!-- A locator's position and rotation in the world, which can be set too. -->
<script lang="ts">
  import { Quaternion } from 'three';
  import { invoke } from '../../commands/syntax/parse.ts';
  import type { Reader } from '../../commands/rigging/placing.ts';
  import { parseValue } from '../../commands/syntax/value-text.ts';
  import type { Item } from '../../document/types.ts';
  import { known } from '../../kernel/expression.ts';
  import { decomposeMatrix, IDENTITY } from '../../kernel/matrix.ts';
  import {
    conjugate,
    eulerFromQuaternion,
    multiplyQuaternions,
    quaternionFromEuler,
    ROTATION_ORDERS,
  } from '../../kernel/rotation.ts';
  import { requirePort } from '../../kit/registry.ts';
  import { inUnit, unitOf } from '../display.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { isLinked, setValue } from '../keying.ts';
  import { message, named, t } from '../locale.svelte.ts';
  import { orientedBy, rotationChannelOf } from '../viewport/posing.ts';
  import NumberField from './NumberField.svelte';

  let { editor, item }: { editor: Editor; item: Item } = $props();
  const read = (path: string): unknown => editor.read(item.id, requirePort(item, path));
  const parts = $derived(
    decomposeMatrix((read('worldMatrix') as number[] | undefined) ?? IDENTITY),
  );
  const order = $derived((ROTATION_ORDERS as readonly unknown[]).indexOf(read('rotOrder')));
  const rows = $derived([
    { part: 'Position', label: t('Position'), path: 'pos', values: known(parts.translation) },
    {
      part: 'Rotation',
      label: t('Rotation'),
      path: 'rot',
      values: known(eulerFromQuaternion(parts.rotation, order)),
    },
  ]);
  const orient = $derived(requirePort(item, 'orient'));
  const turnsByOrient = $derived(rotationChannelOf(item) === 'orient' && !isLinked(item, orient));

  /** As the handle does, this turns an imported joint by the channel that has its keys. */
  async function setOrient(typed: string, gesture?: object): Promise<void> {
    const get = read as Reader;
    const angles = parseValue(typed, requirePort(item, 'rot'), editor.range.fps) as number[];
    const { rotation } = decomposeMatrix(get('freeMatrix'));
    const turn = multiplyQuaternions(quaternionFromEuler(angles, order), conjugate(rotation));
    const value = orientedBy(get, new Quaternion().fromArray(known(turn)), get('orient'));
    if (value) setValue(editor, item, orient, value.join(' '), gesture);
    else editor.notices.show('error', t('What it lies in is scaled to nothing.'));
  }
</script>

{#each rows as { part, label, path, values } (path)}
  {@const unit = unitOf(requirePort(item, path).leaves[0])}
  {@const shown = values.map((value) => value * unit.scale)}
  <div role="group" aria-label={path === 'pos' ? t('World position') : t('World rotation')}>
    {label}
    {#each shown as value, axis (axis)}
      <NumberField
        label={t(
          path === 'pos' ? message('World %1 position') : message('World %1 rotation'),
          'XYZ'[axis],
        )}
        {unit}
        {value}
        driver={item.links.has('constraint') ? 'linked' : undefined}
        onchange={(text, gesture) => {
          const typed = shown
            .map((other, at) => `[${inUnit(at === axis ? text : String(other), unit)}]`)
            .join(' ');
          if (path === 'rot' && turnsByOrient) {
            void editor.notices.attempt(() => setOrient(typed, gesture));
            return;
          }
          const command = invoke(`item.world${part}`, {
            [part.toLowerCase()]: typed,
            item: item.id,
          });
          void editor.perform(named(`Set the world ${part.toLowerCase()}`), [command], { gesture });
        }}
        oncancel={(gesture) => editor.cancelGesture(gesture)}
      />
    {/each}
  </div>
{/each}

<style>
  div {
    display: grid;
    grid-template-columns: 89px repeat(3, minmax(0, 1fr));
    align-items: center;
    gap: 3px;
    min-height: 28px;
    padding-left: 20px;
  }
</style>
