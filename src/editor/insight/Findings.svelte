<!-- Beside the highlights in the schematic: why a value changes, or which nodes take the most time. -->
<script lang="ts">
  import { X } from '@lucide/svelte';
  import { layoutOf } from '../../kit/registry.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { named, t } from '../locale.svelte.ts';
  import { channelLabel } from '../wording.ts';
  import { describeCost, heatColor } from './heat.ts';

  let { editor }: { editor: Editor } = $props();
  const SHOWN = 4;
  const { insight } = $derived(editor);
  const { trace, subject, costs } = $derived(insight);
  const nameOf = (id: string): string => editor.item(id)?.name ?? id;

  function labelOf(id: string, path: string): string {
    const item = editor.item(id);
    const port = item && layoutOf(item).ports.get(path);
    return port?.spec.internal ? '' : channelLabel(item, path);
  }
</script>

{#snippet entry(id: string, note: string, color?: string)}
  <button onclick={() => editor.location.goTo(id)}>
    {#if color}<i class="chip" style:background={color}></i>{/if}<span class="clip">
      {nameOf(id)}
    </span><span class="muted clip">
      {note}
    </span>
  </button>
{/snippet}

{#snippet head(title: string, onclick: () => void)}
  <header>
    <b class="clip">{title}</b><button class="icon" aria-label={t('Close')} {onclick}>
      <X size={13} />
    </button>
  </header>
{/snippet}

<div class="findings">
  {#if trace && subject}
    <div class="popup" role="group" aria-label={t('Why did this change?')}>
      {@render head(
        `${nameOf(subject.item)} ${subject.channel ? labelOf(subject.item, subject.channel) : ''}`,
        () => (insight.subject = undefined),
      )}
      <p class="muted">{t('It depends on %1 other nodes.', trace.items.size - 1)}</p>
      {#if trace.timed.size}<h2>{t('Time comes in at')}</h2>{:else}<p class="muted">
          {t('Time does not change it.')}
        </p>{/if}
      {#each [...trace.timed].slice(0, SHOWN) as [id, paths] (id)}{@render entry(
          id,
          paths.map((path) => labelOf(id, path)).join(', '),
        )}{/each}
      {#if trace.edit}
        <h2>{t('The last edit')}</h2>
        {#each trace.edit.items.slice(0, SHOWN) as id (id)}{@render entry(
            id,
            named(trace.edit.label),
          )}{/each}
      {/if}
    </div>
  {/if}
  {#if costs}
    {@const slowest = [...costs].sort(([, a], [, b]) => b - a).slice(0, SHOWN)}
    <div class="popup" role="group" aria-label={t('Heat map')}>
      {@render head(t('Slowest nodes, for one run'), () => insight.toggleHeat())}
      {#each slowest as [id, cost] (id)}{@render entry(
          id,
          describeCost(cost),
          heatColor(cost, slowest[0][1]),
        )}{/each}
    </div>
  {/if}
</div>

<style>
  .findings {
    position: absolute;
    top: 8px;
    right: 8px;
    z-index: 1;
    display: grid;
    gap: 6px;
    max-height: calc(100% - 16px);
    overflow: auto;
  }

  .popup {
    width: 236px;
    padding: 4px;
    box-shadow: none;
  }

  header {
    display: flex;
    align-items: center;
    justify-content: space-between;
    padding-left: 6px;
  }

  p,
  h2 {
    margin: 4px 6px 2px;
  }

  button:not(.icon) {
    width: 100%;
    padding: 3px 6px;
  }

  button .muted {
    margin-left: auto;
  }
</style>
