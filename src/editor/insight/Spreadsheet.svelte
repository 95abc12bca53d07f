<!-- The elements of a mesh, or the particles, on any channel of the selected item. -->
<script lang="ts">
  import { ArrowDown, ArrowUp, Pin } from '@lucide/svelte';
  import type { Particles } from '../../geometry/cloud.ts';
  import type { Domain } from '../../geometry/attribute.ts';
  import type { Geometry } from '../../geometry/geometry.ts';
  import { layoutOf } from '../../kit/registry.ts';
  import { formatNumber } from '../display.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { message, portLabel, t } from '../locale.svelte.ts';
  import Rows from './Rows.svelte';
  import { orderBy, tableOfCloud, tableOfGeometry } from './table.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { editor }: { editor: Editor } = $props();
  const DOMAINS = [
    ['point', message('Points')],
    ['edge', message('Edges')],
    ['polygon', message('Polygons')],
    ['corner', message('Corners')],
    ['instance', message('Instances')],
  ] as const;
  /** More rows than this are not sorted anew for each frame that plays. */
  const SORTED_LIVE = 100_000;
  let pinned = $state<string>();
  let path = $state<string>();
  let chosenDomain = $state<Domain>();
  let sorting = $state<{ name: string; isFalling: boolean }>();
  let rows = $state<Rows>();

  const item = $derived(editor.item(pinned) ?? editor.item(editor.lastSelected));
  const ports = $derived(
    item
      ? layoutOf(item).channels.filter(
          ({ type, spec }) => (type === 'geometry' || type === 'particles') && !spec.ordered,
        )
      : [],
  );
  const port = $derived(
    ports.find((own) => own.path === path) ??
      ports.find(({ role }) => role === 'output') ??
      ports.at(0),
  );
  const read = <T,>(type: string): T | undefined =>
    item && port?.type === type ? ((editor.read(item.id, port) as T) ?? undefined) : undefined;
  const cloud = $derived(read<Particles>('particles')?.cloud());
  const geometry = $derived(read<Geometry>('geometry'));
  const domains = $derived(
    port?.type === 'geometry'
      ? DOMAINS.filter(([name]) => name !== 'instance' || geometry?.instances)
      : [],
  );
  const domain = $derived.by((): Domain => {
    if (!geometry?.instances)
      return !chosenDomain || chosenDomain === 'instance' ? 'point' : chosenDomain;
    return chosenDomain ?? (geometry.points.length ? 'point' : 'instance');
  });
  const table = $derived(
    cloud ? tableOfCloud(cloud) : geometry && tableOfGeometry(geometry, domain),
  );
  const sorted = $derived(
    table && (table.count <= SORTED_LIVE || !editor.playback.isPlaying)
      ? table.columns.find(({ name }) => name === sorting?.name)
      : undefined,
  );
  const order = $derived(sorted && table && orderBy(sorted, table.count));

  function sortBy(name: string): void {
    if (sorting?.name !== name) sorting = { name, isFalling: false };
    else sorting = sorting.isFalling ? undefined : { name, isFalling: true };
  }

  function goTo(row: number): void {
    sorting = undefined;
    rows?.scrollTo(row);
  }
</script>

<section class="column">
  {#if item && port}
    <div class="bar">
      <b class="clip">{item.name}</b>
      <IconButton
        icon={Pin}
        size={13}
        label={t('Keep this item')}
        aria-pressed={pinned === item.id}
        onclick={() => (pinned = pinned === item.id ? undefined : item.id)}
      />
      <select
        aria-label={t('Channel')}
        value={port.path}
        onchange={({ currentTarget }) => (path = currentTarget.value)}
      >
        {#each ports as own (own)}<option value={own.path}>{portLabel(own)}</option>{/each}
      </select>
      {#each domains as [name, label] (name)}
        <button aria-pressed={domain === name} onclick={() => (chosenDomain = name)}>
          {t(label)}
        </button>
      {/each}
      <span class="muted count">{t('%1 rows', table?.count ?? 0)}</span>
      <input
        type="number"
        min="0"
        aria-label={t('Go to row')}
        placeholder={t('Go to row')}
        oninput={({ currentTarget }) => goTo(currentTarget.valueAsNumber || 0)}
      />
    </div>
    {#if table}
      {@const { count, columns } = table}
      <Rows bind:this={rows} label={t('Rows')} {count} isTable>
        {#snippet head()}
          <div role="row" class="head">
            <span role="columnheader">#</span>
            {#each columns as column, at (at)}
              <span
                role="columnheader"
                class:wide={column.name === 'points'}
                aria-sort={column !== sorted
                  ? undefined
                  : sorting?.isFalling
                    ? 'descending'
                    : 'ascending'}
              >
                <button title={column.name} onclick={() => sortBy(column.name)}>
                  {#if column === sorted}{@const Arrow = sorting?.isFalling
                      ? ArrowDown
                      : ArrowUp}<Arrow size={11} />{/if}<span class="clip">{column.name}</span>
                </button>
              </span>
            {/each}
          </div>
        {/snippet}
        {#snippet row(index)}
          {@const at = order?.[sorting?.isFalling ? count - 1 - index : index] ?? index}
          <div role="row" aria-rowindex={index + 2} class:odd={index % 2}>
            <span role="rowheader" class="muted">{at}</span>
            {#each columns as { name, numberAt, textAt }, place (place)}
              <span role="cell" class="clip" class:wide={name === 'points'}>
                {textAt?.(at) ?? formatNumber(numberAt(at), 4)}
              </span>
            {/each}
          </div>
        {/snippet}
      </Rows>
    {/if}
  {:else}
    <p class="empty">
      {t('Select a mesh, a simulation, or any node that has geometry or particles.')}
    </p>
  {/if}
</section>

<style>
  [role='row'] {
    display: flex;
  }

  .count {
    margin-left: auto;
  }

  input {
    width: 110px;
  }

  [role='row'] > span {
    flex: 0 0 92px;
    width: 92px;
    padding: 0 8px;
    line-height: 22px;
    text-align: right;
    user-select: text;
  }

  [role='row'] > .wide {
    flex-basis: 260px;
    width: 260px;
  }

  .odd {
    background: color-mix(in srgb, var(--panel) 60%, transparent);
  }

  .head {
    background: var(--raised);
    font-weight: 600;
  }

  .head button {
    justify-content: end;
    gap: 2px;
    width: calc(100% + 16px);
    height: 22px;
    margin: 0 -8px;
    padding: 0 8px;
    vertical-align: top;
  }
</style>
