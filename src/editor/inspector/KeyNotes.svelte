<!-- Under a channel, while an action plays: whose keys it shows, and what else acts on it. -->
<script lang="ts">
  import { CopyPlus, Diamond, Trash2, TriangleAlert } from '@lucide/svelte';
  import { isLayered } from '../../graph/compose/layers.ts';
  import { curvesOf, type Item } from '../../document/types.ts';
  import { keyPorts, type Port } from '../../kit/ports.ts';
  import { layoutOf } from '../../kit/registry.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { addressOf, copyCurves, isLinked } from '../keying.ts';
  import { portLabel, t } from '../locale.svelte.ts';
  import { destinationOf, layerNames, layerOf, recordingLayer } from '../timeline/clips.ts';
  import { hasWiredRotation, turningAction } from '../timeline/overlaps.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { editor, item, port }: { editor: Editor; item: Item; port: Port } = $props();
  const keyed = $derived(
    keyPorts(port).filter((own) => isLayered(own) && curvesOf(item).has(own.path)),
  );
  const playing = $derived(keyed.filter((own) => !isLinked(item, own)));
  const covered = $derived(keyed.filter((own) => isLinked(item, own)));
  const recorder = $derived(recordingLayer(editor));
  const fromScene = $derived(playing.filter((own) => layerOf(editor, item, own) === undefined));
  const orient = $derived(port.path === 'rot' ? layoutOf(item).ports.get('orient') : undefined);
  const turningLayer = $derived(orient && turningAction(editor.evaluation, item));

  const layersOf = (ports: Port[]): string =>
    destinationOf(
      editor,
      ports.map((own) => [item, own]),
    );

  function deleteCurve(own: Port): void {
    void editor.run(t('Delete keys'), 'curve.delete', { channel: addressOf(item, own) });
  }
</script>

{#if playing.length}
  <p>
    <Diamond size={9} fill="currentColor" />
    <span>{t('Keys in: %1', layersOf(playing))}</span>
    {#if recorder !== undefined && fromScene.length}
      {@const name = layerNames(editor).get(recorder) ?? ''}
      <IconButton
        icon={CopyPlus}
        size={11}
        muted
        label={t('Copy %1 into %2', portLabel(port), name)}
        title={t('Copy these keys into %1, to change them there alone', name)}
        onclick={() =>
          copyCurves(
            editor,
            fromScene.map((own) => addressOf(item, own)),
            recorder,
          )}
      />
    {/if}
  </p>
{/if}
{#if covered.length}
  <p class="muted"><span>{t('The wire covers keys in: %1', layersOf(covered))}</span></p>
{/if}
{#if orient && turningLayer !== undefined}
  {@const name = layerNames(editor).get(turningLayer) ?? ''}
  {@const isWired = hasWiredRotation(item)}
  <p class={isWired ? 'warning' : 'muted'}>
    {#if isWired}<TriangleAlert size={11} />{/if}
    <span>{t('%1 turns it too, by %2', name, portLabel(orient))}</span>
    {#if isWired}
      <IconButton
        icon={Trash2}
        size={11}
        muted
        label={t('Delete the keys by which %1 turns it', name)}
        onclick={() => deleteCurve(orient)}
      />
    {/if}
  </p>
{/if}

<style>
  p {
    display: flex;
    grid-column: 3;
    align-items: center;
    gap: 5px;
    min-height: 18px;
    margin: 0;
    padding-left: 4px;
    font-size: 11px;
    overflow-wrap: anywhere;
  }

  p:not(.muted) {
    color: var(--keyed);
  }

  p.warning:not(.muted) {
    color: var(--warning);
  }

  p > :global(*:not(span)) {
    flex: none;
  }
</style>
