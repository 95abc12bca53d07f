<script lang="ts">
  import { Check, CircleAlert, Info, TriangleAlert, X } from '@lucide/svelte';
  import { t } from '../locale.svelte.ts';
  import type { Notices } from '../notices.svelte.ts';

  let { notices }: { notices: Notices } = $props();
  const ICONS = { done: Check, info: Info, warning: TriangleAlert, error: CircleAlert };
</script>

<div class="notices" aria-live="polite">
  {#each notices.list as notice (notice)}
    {@const Icon = ICONS[notice.kind]}
    {@const isAlert = notice.kind === 'warning' || notice.kind === 'error'}
    <div class="popup {notice.kind}" role={isAlert ? 'alert' : 'status'}>
      <span class="sign"><Icon size={15} /></span>
      <div class="text">
        <p>{notice.text}</p>
        {#if notice.details.length}
          <details>
            <summary class="muted">{t('Details')}</summary>
            {#each notice.details as { text, children }, at (at)}
              <b>{text}</b>
              <ul>
                {#each children as line (line)}<li>{line.text}</li>{/each}
              </ul>
            {/each}
          </details>
        {/if}
      </div>
      <button class="icon" aria-label={t('Dismiss')} onclick={() => notices.dismiss(notice)}>
        <X size={13} />
      </button>
    </div>
  {/each}
</div>

<style>
  .notices {
    position: fixed;
    top: 132px;
    right: min(340px, 32vw);
    z-index: 10;
    display: grid;
    gap: 6px;
    max-width: min(460px, 100%);
    max-height: 40vh;
    padding: 8px;
    overflow: auto;
    pointer-events: none;
  }

  .popup {
    display: flex;
    align-items: start;
    gap: 8px;
    padding: 7px 7px 7px 10px;
    box-shadow: none;
    pointer-events: auto;
  }

  .text {
    flex: 1;
    overflow-wrap: anywhere;
    user-select: text;
  }

  p {
    max-height: 9em;
    margin: 2px 0;
    overflow: auto;
  }

  b {
    display: block;
    margin-top: 6px;
  }

  ul {
    margin: 2px 0;
    padding-left: 16px;
  }

  .sign {
    display: flex;
    padding-top: 3px;
    color: var(--cached);
  }

  .info .sign {
    color: var(--muted);
  }

  .warning .sign {
    color: var(--warning);
  }

  .error .sign {
    color: var(--error);
  }
</style>
