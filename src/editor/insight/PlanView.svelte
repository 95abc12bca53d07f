<!-- The compiled plan, as `rigwire plan` prints it. Each line leads to its node. -->
<script lang="ts">
  import type { Operation } from '../../graph/plan/graph.ts';
  import { describerOf, sectionsOf } from '../../graph/plan/print.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { message, t } from '../locale.svelte.ts';
  import Rows from './Rows.svelte';

  let { editor }: { editor: Editor } = $props();
  const HEADINGS = {
    changed: message('Runs when an input changes'),
    timed: message('Runs when the time or an input changes'),
    lazy: message('Runs only when its result is needed'),
    varying: message('Also runs for each particle, fused into SIMD loops'),
  };
  let isNarrowed = $state(false);
  const plan = $derived(editor.evaluation.evaluator.plan);
  const describe = $derived(describerOf(plan));
  const lines = $derived(
    sectionsOf(plan).flatMap(({ kind, operations }): (string | Operation)[] => {
      const shown = isNarrowed
        ? operations.filter(({ owner }) => editor.selection.has(owner.item.id))
        : operations;
      return shown.length ? [t(HEADINGS[kind]), ...shown] : [];
    }),
  );
</script>

<section class="column">
  <div class="bar">
    <span class="muted clip">
      {t('%1 operations', plan.schedule.length)} · {t('%1 kernels', plan.kernels.length)}
    </span>
    <label><input type="checkbox" bind:checked={isNarrowed} />{t('Only the selection')}</label>
  </div>
  <Rows label={t('Operations')} count={lines.length}>
    {#snippet row(index)}
      {@const line = lines[index]}
      {#if typeof line === 'string'}<h2>{line}</h2>{:else}
        {@const { id } = line.owner.item}
        <button class:selected={editor.selection.has(id)} onclick={() => editor.location.goTo(id)}>
          <code>{describe(line)}</code>
        </button>
      {/if}
    {/snippet}
  </Rows>
</section>

<style>
  label {
    display: flex;
    gap: 6px;
    margin-left: auto;
  }

  h2 {
    padding: 0 8px;
    background: var(--raised);
    line-height: 22px;
    white-space: nowrap;
  }

  button {
    min-width: max-content;
    padding: 0;
    border-radius: 0;
  }

  code {
    white-space: pre;
  }

  .selected {
    background: var(--accent-wash);
  }
</style>
