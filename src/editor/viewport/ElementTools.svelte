<script lang="ts">
  import { invoke, splitList } from '../../commands/syntax/parse.ts';
  import { formatNumber, inUnit, UNITS } from '../display.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { locale, message, t } from '../locale.svelte.ts';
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
  const WORDS = {
    point: [
      message('Edit points'),
      message('%1 points'),
      message('All points'),
      message('Click a mesh to edit its points.'),
    ],
    edge: [
      message('Edit edges'),
      message('%1 edges'),
      message('All edges'),
      message('Click a mesh to edit its edges.'),
    ],
    polygon: [
      message('Edit polygons'),
      message('%1 polygons'),
      message('All polygons'),
      message('Click a mesh to edit its polygons.'),
    ],
  };
  const [edit, some, all, click] = $derived(WORDS[type === 'item' ? 'polygon' : type]);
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
  /** From what is typed to the argument of that name. */
  const parse = {
    offset: (typed: string) => quantities(typed, 'distance'),
    angles: (typed: string) => quantities(typed, 'angle'),
    factors,
    sharpness: number,
  };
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

{#snippet form(
  step: string,
  command: string,
  name: keyof typeof parse,
  label: string,
  title: string,
)}
  <form onsubmit={submit(step, command, () => ({ [name]: parse[name](given[name]) }))}>
    <input aria-label={label} {title} bind:value={given[name]} />
    <button>{step}</button>
  </form>
{/snippet}

<div class="popup" role="group" aria-label={t(edit)}>
  {#if layers.length}
    <p
      class="clip"
      title={t('Click to select. Shift-drag adds a box, and Ctrl-drag takes one away.')}
    >
      {t(count ? some : all, count)}
      <span class="muted">
        {layers.length > 1 ? t('of %1 and %2 more', owner, layers.length - 1) : t('of %1', owner)}
      </span>
    </p>
    {#if options.current.tool === 'rotate'}
      {@render form(
        t('Rotate'),
        'mesh.rotate',
        'angles',
        t('Angles'),
        t('X, Y and Z, in the world'),
      )}
    {:else if options.current.tool === 'scale'}
      {@render form(
        t('Scale'),
        'mesh.scale',
        'factors',
        t('Factors'),
        t('One factor, or three for X, Y and Z'),
      )}
    {:else}
      {@render form(t('Move'), 'mesh.move', 'offset', t('Offset'), t('X, Y and Z, in the world'))}
    {/if}
    {#if type === 'polygon'}
      <form onsubmit={submit(t('Tag'), 'mesh.tag', () => ({ tag: given.tag }))}>
        <input aria-label={t('Material tag')} list="{id}-tag" bind:value={given.tag} />
        <button>{t('Tag')}</button>
      </form>
    {:else if type === 'edge'}
      {@render form(
        t('Crease'),
        'mesh.crease',
        'sharpness',
        t('Sharpness'),
        t('The levels of subdivision that they stay sharp for'),
      )}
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
    <p class="clip muted">{t(click)}</p>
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
    margin: 0 2px 2px;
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
