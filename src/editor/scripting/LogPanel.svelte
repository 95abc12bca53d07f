<script lang="ts">
  import { CircleAlert, Trash2, TriangleAlert } from '@lucide/svelte';
  import { isAtLeast, LEVELS, linesOf, type Level, type LogEntry } from '../../core/log.ts';
  import type { Notices } from '../notices.svelte.ts';
  import { locale, named, t } from '../locale.svelte.ts';
  import { watch } from '../reactivity.svelte.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { notices }: { notices: Notices } = $props();
  const MAX_SHOWN = 300;
  let subsystem = $state('');
  let search = $state('');
  let least = $state<Level>('info');
  const entries = $derived.by(() => {
    const wanted = search.toLowerCase();
    return notices.log
      .entries(subsystem || undefined)
      .map((entry) => notices.shown(entry))
      .filter(
        (entry) =>
          isAtLeast(entry.level, least) && linesOf(entry).join().toLowerCase().includes(wanted),
      );
  });
  const clock = $derived(
    new Intl.DateTimeFormat(locale.translator.tag, { timeStyle: 'medium', hourCycle: 'h23' }),
  );

  let isAtEnd = true;
  let list: HTMLElement;
  watch(
    () => entries,
    () => isAtEnd && list.scrollTo({ top: list.scrollHeight }),
  );
</script>

{#snippet content({ text, level, values, children }: LogEntry)}
  {#if children.length || Object.keys(values).length}
    <details>
      <summary class={level}>{text}</summary>
      <dl>
        {#each Object.entries(values) as [name, value] (name)}
          <dt class="muted">{name}</dt>
          <dd>{value}</dd>
        {/each}
      </dl>
      {#each children as child (child)}{@render content(child)}{/each}
    </details>
  {:else}<p class={level}>{text}</p>{/if}
{/snippet}

<div class="filters">
  <select aria-label={t('Subsystem')} bind:value={subsystem}>
    <option value="">{t('All subsystems')}</option>
    {#each new Set([...notices.log.subsystems, subsystem].filter(Boolean)) as name (name)}<option>
        {name}
      </option>{/each}
  </select>
  <select aria-label={t('Least level')} title={t('Least level')} bind:value={least}>
    {#each LEVELS as level (level)}<option value={level}>{named(level)}</option>{/each}
  </select>
  <input
    type="search"
    aria-label={t('Search the log')}
    placeholder={t('Search the log')}
    bind:value={search}
  />
  <IconButton
    icon={Trash2}
    size={14}
    muted
    label={t('Clear the log')}
    onclick={() => notices.log.clear(subsystem || undefined)}
  />
</div>
<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div
  class="entries"
  tabindex="0"
  role="log"
  aria-label={t('Log')}
  onscroll={() => (isAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 8)}
  bind:this={list}
>
  {#if entries.length > MAX_SHOWN}
    <p class="muted wide">
      {t('%1 earlier entries. Filter to see them.', entries.length - MAX_SHOWN)}
    </p>
  {/if}
  {#each entries.slice(-MAX_SHOWN) as entry (entry)}
    <time class="muted">{clock.format(entry.time)}</time>
    <span class="clip muted">{entry.subsystem}</span>
    <span class="sign {entry.level}" title={named(entry.level)}>
      {#if entry.level === 'error'}<CircleAlert
          size={12}
        />{:else if entry.level === 'warning'}<TriangleAlert size={12} />{/if}
    </span>
    {@render content(entry)}
  {:else}
    <p class="muted wide">{t('No entries.')}</p>
  {/each}
</div>
{#each [...notices.log.statuses] as [name, text] (name)}
  <p class="status clip"><span class="muted">{name}</span> {text}</p>
{/each}

<style>
  .filters {
    display: flex;
    flex-wrap: wrap;
    gap: 6px;
    padding: 6px;
  }

  input {
    flex: 1 1 170px;
  }

  .entries {
    display: grid;
    flex: 1;
    grid-template-columns: auto fit-content(110px) 12px minmax(0, 1fr);
    align-content: start;
    gap: 3px 8px;
    padding: 2px 10px 8px;
    overflow: auto;
    overflow-wrap: anywhere;
    user-select: text;
  }

  .wide {
    grid-column: 1 / -1;
  }

  p,
  dl,
  dd {
    margin: 0;
    white-space: pre-wrap;
  }

  details > :not(summary) {
    margin-left: 14px;
  }

  dl {
    display: grid;
    grid-template-columns: max-content 1fr;
    column-gap: 12px;
  }

  .sign {
    padding-top: 2px;
  }

  .debug {
    color: var(--muted);
  }

  .warning {
    color: var(--warning);
  }

  .error {
    color: var(--error);
  }

  .status {
    flex: none;
    padding: 5px 10px;
    border-top: 1px solid var(--line);
    white-space: nowrap;
  }
</style>
