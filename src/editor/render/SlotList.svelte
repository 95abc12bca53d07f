<!-- The slots, the newest first. -->
<script lang="ts">
  import { Pin, Trash2 } from '@lucide/svelte';
  import type { Slot } from '../storage/renders.ts';
  import { formatNumber } from '../display.ts';
  import Pixels from '../images/Pixels.svelte';
  import { locale, named, t } from '../locale.svelte.ts';
  import type { Notices } from '../notices.svelte.ts';
  import type { Slots } from './slots.svelte.ts';

  let { slots, notices }: { slots: Slots; notices: Notices } = $props();
  const clock = $derived(new Intl.DateTimeFormat(locale.translator.tag, { timeStyle: 'medium' }));

  function titleOf(slot: Slot): string {
    return [slot.name, detailsOf(slot)].filter(Boolean).join(' · ');
  }

  function detailsOf({
    shot: { pass, eye, frame: numbered, bake },
    frame = numbered,
  }: Slot): string {
    return [
      frame === undefined || bake ? undefined : t('Frame %1', formatNumber(frame, 2)),
      pass,
      eye && (eye === 'left' ? t('left') : t('right')),
      bake && named(bake.output),
    ]
      .filter((part) => part !== undefined)
      .join(' · ');
  }
</script>

<ul aria-label={t('Slots')}>
  {#each slots.list as slot (slot.id)}
    {@const title = `${titleOf(slot)}, ${clock.format(slot.createdAt)}`}
    {@const isFirst = slot.id === slots.first?.id}
    <li>
      <button
        class="picture"
        {title}
        aria-label={title}
        aria-current={isFirst}
        onclick={() => notices.attempt(() => slots.show(slot))}
      >
        <Pixels picture={slot.thumbnail} />
        <span class="clip">{slot.name}</span>
        <span class="clip muted">{detailsOf(slot)}</span>
      </button>
      <div>
        <button
          class="icon"
          disabled={isFirst}
          aria-label={t('Compare with this')}
          title={t('Compare with this')}
          aria-pressed={slot.id === slots.second?.id}
          onclick={() => notices.attempt(() => slots.compare(slot))}
        >
          <b>{isFirst ? 'A' : 'B'}</b>
        </button>
        <button
          class="icon"
          aria-label={t('Keep it when newer ones push others out')}
          title={t('Keep it when newer ones push others out')}
          aria-pressed={!!slot.isPinned}
          onclick={() => slots.change(slot.id, { isPinned: !slot.isPinned })}
        >
          <Pin size={12} />
        </button>
        <button
          class="icon"
          aria-label={t('Delete %1', title)}
          title={t('Delete %1', title)}
          onclick={() => notices.attempt(() => slots.remove(slot))}
        >
          <Trash2 size={12} />
        </button>
      </div>
    </li>
  {/each}
</ul>

<style>
  ul {
    flex: none;
    margin: 0;
    padding: 0 4px;
    overflow-y: auto;
    list-style: none;
  }

  li {
    display: flex;
    align-items: center;
    margin-bottom: 4px;
  }

  li > div {
    display: flex;
    flex-direction: column;
    color: var(--muted);
  }

  b {
    width: 12px;
    line-height: 12px;
  }

  .picture {
    flex-direction: column;
    gap: 2px;
    width: 104px;
    padding: 4px;
  }

  .picture :global(canvas) {
    width: 96px;
    height: 54px;
    border-radius: 3px;
    background: #24272e;
    object-fit: contain;
  }

  span {
    max-width: 100%;
    font-size: 11px;
  }

  [aria-current='true'],
  [aria-pressed='true'] {
    background: var(--accent-wash);
  }

  [aria-pressed='true'] {
    color: var(--accent);
  }
</style>
