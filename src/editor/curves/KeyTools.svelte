<!-- The controls for the selected keys, and for the ends of their curves. -->
<script lang="ts">
  import { Focus } from '@lucide/svelte';
  import { TANGENTS } from '../../commands/builtin/curves.ts';
  import { invoke } from '../../commands/syntax/parse.ts';
  import { parseQuantity } from '../../commands/syntax/quantity.ts';
  import { ENDS } from '../../document/types.ts';
  import NumberField from '../inspector/NumberField.svelte';
  import { named, t } from '../locale.svelte.ts';
  import type { KeyView } from './key-view.svelte.ts';
  import type { FieldReader, PickedKeys } from './picks.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { view }: { view: KeyView } = $props();
  const { editor, picked, rows, pickedHeight } = $derived(view);
  const first = $derived(picked.first());
  const firstTime = $derived(first?.row.times[first.index] ?? 0);
  const per = $derived(view.isTimed ? editor.range.fps : 1);
  const curves = $derived(picked.count ? picked.rows : rows);
  const isWeighted = $derived(
    picked.every((read) => (read('inWeight') ?? read('outWeight')) !== undefined),
  );
  const isBroken = $derived(picked.every((read) => read('broken') === true));
  const unit = { symbol: '', scale: 1, step: 0.1 };
  const capital = (word: string): string => word[0].toUpperCase() + word.slice(1);

  function typeOf(read: FieldReader): string | undefined {
    const interpolation = read('interpolation');
    if (interpolation === 'stepped' || interpolation === 'linear') return interpolation;
    const out = read('out');
    if (read('in') !== out) return undefined;
    if (out === undefined) return 'auto';
    if (out === 0) return 'flat';
    return out === 'linear' ? out : undefined;
  }

  function typed(text: string, use: (value: number) => Promise<void>): void {
    void editor.notices.attempt(() => use(parseQuantity(text, 'float', per)));
  }

  /** A drag of the field gives values that add up to one step. */
  let drag: { gesture?: object; from: PickedKeys; time: number; height: number } | undefined;
  function startOf(gesture?: object): NonNullable<typeof drag> {
    if (!gesture || drag?.gesture !== gesture)
      drag = { gesture, from: picked, time: firstTime, height: pickedHeight ?? 0 };
    return drag;
  }

  function cancelDrag(gesture: object): void {
    if (drag?.gesture === gesture) void view.cancelMove(drag.from, gesture);
  }

  function setEnd(side: string, end: string): void {
    void editor.perform(
      t('Set ends'),
      curves.map(({ address }) => invoke('curve.ends', { channel: address, [side]: end })),
    );
  }
</script>

<div class="bar">
  <IconButton
    icon={Focus}
    label={t('Frame the keys')}
    title={t('Frame the selected keys, or all (F)')}
    onclick={() => view.frame()}
  />
  <div class="field">
    <span class="muted">{view.isTimed ? t('Frame') : t('Input')}</span>
    {#if first}
      <NumberField
        label={t('Place of the key')}
        {unit}
        whole={view.isTimed}
        value={firstTime * per}
        onchange={(text, gesture) => {
          const { from, time } = startOf(gesture);
          typed(text, (value) => view.move({ offset: value / per - time }, from, gesture));
        }}
        oncancel={cancelDrag}
      />
    {/if}
  </div>
  <div class="field">
    <span class="muted">{t('Value')}</span>
    {#if pickedHeight !== undefined}
      <NumberField
        label={t('Value of the key')}
        unit={{ ...unit, step: (view.values[1] - view.values[0]) / 300 }}
        value={pickedHeight}
        onchange={(text, gesture) => {
          const { from, height } = startOf(gesture);
          typed(text, (value) =>
            view.move(
              gesture ? { rise: value - height } : { valueScale: 0, rise: value },
              from,
              gesture,
            ),
          );
        }}
        oncancel={cancelDrag}
      />
    {/if}
  </div>
  <div class="group" role="group" aria-label={t('Tangents')}>
    {#each TANGENTS as type (type)}
      <button
        disabled={!first}
        aria-pressed={picked.every((read) => typeOf(read) === type)}
        onclick={() => view.setTangents(t('Set tangents'), () => ({ type }))}
      >
        {capital(named(type))}
      </button>
    {/each}
  </div>
  <div class="group">
    <button
      disabled={pickedHeight === undefined}
      aria-pressed={isBroken}
      title={t('Let the two sides of a key have slopes of their own')}
      onclick={() =>
        view.setTangents(t('Break tangents'), (row) => row.isNumber && { broken: !isBroken })}
    >
      {t('Broken')}
    </button>
    <button
      disabled={pickedHeight === undefined}
      aria-pressed={isWeighted}
      title={t('Let the length of a tangent count too')}
      onclick={() =>
        view.setTangents(
          t('Weight tangents'),
          (row) => row.isNumber && { weight: isWeighted ? 'none' : 1 / 3 },
        )}
    >
      {t('Weighted')}
    </button>
  </div>
  {#each ['before', 'after'] as const as side (side)}
    <label
      title={side === 'before'
        ? t('What the curve does before its keys')
        : t('What the curve does after its keys')}
    >
      <span class="muted">{side === 'before' ? t('Before') : t('After')}</span>
      <select
        disabled={!curves.length}
        value={ENDS[curves[0]?.segments[side] ?? 0]}
        onchange={({ currentTarget }) => setEnd(side, currentTarget.value)}
      >
        {#each ENDS as end (end)}<option value={end}>
            {named(end)}
          </option>{/each}
      </select>
    </label>
  {/each}
</div>

<style>
  .bar,
  .field,
  .group,
  label {
    display: flex;
    flex: none;
    align-items: center;
    gap: 5px;
  }

  .bar {
    grid-column: 1 / -1;
    flex-wrap: wrap;
    gap: 2px 10px;
    min-height: 32px;
    padding: 3px 8px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }

  .field {
    width: 96px;
  }

  .group {
    flex-wrap: wrap;
    gap: 1px;
    max-width: 100%;
  }

  .group button {
    padding: 3px 7px;
    background: var(--raised);
  }

  .group [aria-pressed='true'] {
    background: var(--accent-wash);
    color: var(--accent);
  }

  select {
    height: 22px;
  }
</style>
