<script lang="ts">
  import { invoke, splitList } from '../../commands/parse.ts';
  import { formatNumber, inUnit, UNITS } from '../display.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { locale, t } from '../locale.svelte.ts';
  import { foregroundOf } from './layers.ts';
  import { options } from './options.svelte.ts';

  let { editor, weightMap = $bindable() }: { editor: Editor; weightMap: string } = $props();
  const id = $props.id();
  const type = $derived(editor.selectionType);
  const layers = $derived(foregroundOf(editor));
  const count = $derived(
    layers.reduce((sum, { marks }) => sum + (marks?.reduce((a, b) => a + b, 0) ?? 0), 0),
  );
  const owner = $derived(editor.item(layers.at(-1)?.id)?.name ?? '');
  const words = $derived.by(() => {
    const [edit, some, all, click] =
      type === 'point'
        ? [
            t('Edit points'),
            t('%1 points', count),
            t('All points'),
            t('Click a mesh to edit its points.'),
          ]
        : type === 'edge'
          ? [
              t('Edit edges'),
              t('%1 edges', count),
              t('All edges'),
              t('Click a mesh to edit its edges.'),
            ]
          : [
              t('Edit polygons'),
              t('%1 polygons', count),
              t('All polygons'),
              t('Click a mesh to edit its polygons.'),
            ];
    return { edit, some, all, click };
  });
  const number = (typed: string): string => locale.numbers.normalize(typed);
  const parts = (typed: string): string[] => splitList(number(typed).replaceAll(';', ' '));
  const quantities = (typed: string, kind: 'distance' | 'angle'): string =>
    parts(typed)
      .map((part) => `[${inUnit(part, UNITS[locale.preferences[kind]])}]`)
      .join(' ');
  /** One number serves all three axes. */
  function factors(typed: string): string {
    const own = parts(typed);
    return (own.length === 1 ? Array(3).fill(own[0]) : own).join(' ');
  }
  const maps = $derived(layers.flatMap(({ geometry }) => geometry.maps));
  const known = $derived({
    weight: maps.flatMap(({ kind, name }) => (kind === 'weight' ? name : [])),
    tag: maps.flatMap(({ name, labels }) => (name === 'material' && labels) || []),
  });
  const given = $state({
    offset: `0 ${formatNumber(0.1 * UNITS[locale.preferences.distance].scale, 1)} 0`,
    angles: `0 ${formatNumber((Math.PI / 4) * UNITS[locale.preferences.angle].scale, 2)} 0`,
    factors: '2',
    tag: 'top',
    weight: '100%',
    sharpness: '2',
    name: 'selected',
  });

  function submit(
    label: string,
    command: string,
    values: () => Record<string, string>,
  ): (event: SubmitEvent) => void {
    return (event) => {
      event.preventDefault();
      void editor.perform(label, [...editor.placements(), invoke(command, values())]);
    };
  }
</script>

<div class="popup" role="group" aria-label={words.edit}>
  {#if layers.length}
    <p title={t('Click to select. Shift-drag adds a box, and Ctrl-drag takes one away.')}>
      {count ? words.some : words.all}
      <span class="muted">
        {layers.length > 1 ? t('of %1 and %2 more', owner, layers.length - 1) : t('of %1', owner)}
      </span>
    </p>
    {#if options.current.tool === 'rotate'}
      <form
        onsubmit={submit(t('Rotate'), 'mesh.rotate', () => ({
          angles: quantities(given.angles, 'angle'),
        }))}
      >
        <input
          aria-label={t('Angles')}
          title={t('X, Y and Z, in the world')}
          bind:value={given.angles}
        />
        <button>{t('Rotate')}</button>
      </form>
    {:else if options.current.tool === 'scale'}
      <form
        onsubmit={submit(t('Scale'), 'mesh.scale', () => ({ factors: factors(given.factors) }))}
      >
        <input
          aria-label={t('Factors')}
          title={t('One factor, or three for X, Y and Z')}
          bind:value={given.factors}
        />
        <button>{t('Scale')}</button>
      </form>
    {:else}
      <form
        onsubmit={submit(t('Move'), 'mesh.move', () => ({
          offset: quantities(given.offset, 'distance'),
        }))}
      >
        <input
          aria-label={t('Offset')}
          title={t('X, Y and Z, in the world')}
          bind:value={given.offset}
        />
        <button>{t('Move')}</button>
      </form>
    {/if}
    {#if type === 'polygon'}
      <form onsubmit={submit(t('Tag'), 'mesh.tag', () => ({ tag: given.tag }))}>
        <input aria-label={t('Material tag')} list="{id}-tag" bind:value={given.tag} />
        <button>{t('Tag')}</button>
      </form>
    {:else if type === 'edge'}
      <form
        onsubmit={submit(t('Crease'), 'mesh.crease', () => ({
          sharpness: number(given.sharpness),
        }))}
      >
        <input
          aria-label={t('Sharpness')}
          title={t('The levels of subdivision that they stay sharp for')}
          bind:value={given.sharpness}
        />
        <button>{t('Crease')}</button>
      </form>
    {/if}
    <form
      onsubmit={submit(t('Weight'), 'mesh.weight', () => ({
        map: weightMap,
        weight: number(given.weight),
      }))}
    >
      <input
        aria-label={t('Weight map')}
        title={t('The weight map')}
        list="{id}-weight"
        bind:value={weightMap}
      />
      <input aria-label={t('Weight')} class="short" bind:value={given.weight} />
      <button>{t('Weight')}</button>
    </form>
    <form onsubmit={submit(t('Keep selection'), 'mesh.set', () => ({ name: given.name }))}>
      <input
        aria-label={t('Selection set')}
        title={t('A name that nodes can refer to')}
        bind:value={given.name}
      />
      <button>{t('Keep set')}</button>
    </form>
    {#each Object.entries(known) as [kind, names] (kind)}
      <datalist id="{id}-{kind}">
        {#each new Set(names.filter(Boolean)) as name (name)}<option value={name}></option>{/each}
      </datalist>
    {/each}
  {:else}
    <p class="muted">{words.click}</p>
  {/if}
</div>

<style>
  div {
    position: absolute;
    top: 8px;
    right: 8px;
    display: grid;
    width: 224px;
    max-height: calc(100% - 16px);
    overflow: hidden auto;
    gap: 4px;
    padding: 8px;
    box-shadow: none;
  }

  p {
    overflow: hidden;
    margin: 0 2px 2px;
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  form {
    display: flex;
    gap: 4px;
  }

  input {
    width: 0;
    flex: 1;
  }

  .short {
    flex: 0 0 50px;
  }

  button {
    flex: 0 0 78px;
    justify-content: center;
    padding: 0;
    background: var(--hover);
  }

  @container (width < 640px) {
    div {
      top: var(--below-tools);
      max-height: calc(100% - var(--below-tools) - 8px);
    }
  }
</style>
