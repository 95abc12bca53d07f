<script lang="ts">
  import { t } from '../locale.svelte.ts';
  import type { Point } from '../../commands/layout/card.ts';
  import { search, type Answer, type Question } from './question.ts';

  interface Props {
    question: Omit<Question, 'at'>;
    at: Point;
    width?: number;
    onclose: () => void;
  }

  let { question, at, width = 280, onclose }: Props = $props();
  const id = $props.id();
  const MAX_SHOWN = 300;
  const HEIGHT = 340;
  const before = document.activeElement as HTMLElement | null;
  let isClosed = false;
  let query = $state('');
  let active = $state(0);
  const found = $derived(search(question.answers, query).slice(0, MAX_SHOWN));

  function choose(answer: Answer | undefined): void {
    if (!answer || answer.isGreyed) return;
    close();
    answer.choose();
  }

  /** Only once: by then the next question may have opened. */
  function close(restoresFocus = true): void {
    if (isClosed) return;
    isClosed = true;
    if (restoresFocus) before?.focus();
    onclose();
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      active = (active + step + found.length) % found.length || 0;
      document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
    } else if (event.key === 'Enter') choose(found[active]);
    else if (event.key === 'Escape') close();
    else return;
    event.preventDefault();
  }
</script>

<div
  class="popup"
  popover="manual"
  role="dialog"
  tabindex="-1"
  aria-label={question.prompt}
  style:width="{width}px"
  style:max-height="{HEIGHT}px"
  style:left="{Math.max(8, Math.min(at.x, innerWidth - width - 8))}px"
  style:top="{Math.max(
    8,
    Math.min(at.y, innerHeight - Math.min(HEIGHT, 100 + 26 * question.answers.length) - 8),
  )}px"
  onmousedown={(event) => event.target instanceof HTMLInputElement || event.preventDefault()}
  {@attach (popup) => {
    popup.showPopover();
    popup.querySelector('input')?.focus();
  }}
>
  <input
    role="combobox"
    aria-label={question.prompt}
    aria-expanded="true"
    aria-controls={id}
    aria-activedescendant="{id}-{active}"
    placeholder={question.prompt}
    spellcheck="false"
    bind:value={query}
    oninput={() => (active = 0)}
    onblur={() => queueMicrotask(() => close(false))}
    {onkeydown}
  />
  <div {id} class="list" role="listbox" tabindex="-1" aria-label={t('Matches')}>
    {#each found as answer, index (answer)}
      {@const { icon: Icon, color } = answer.style ?? {}}
      <button
        id="{id}-{index}"
        role="option"
        tabindex="-1"
        aria-selected={index === active}
        aria-disabled={answer.isGreyed}
        class:muted={answer.isGreyed}
        onpointermove={() => (active = index)}
        onclick={() => choose(answer)}
      >
        {#if Icon}<Icon size={14} {color} />{:else if color}<i style:background={color}></i>{/if}
        <span class="clip">{answer.label}</span>
        <span class="muted">{answer.note}</span>
      </button>
    {/each}
  </div>
  <p class="muted">{found[active] ? found[active].help : t('Nothing matches.')}</p>
</div>

<style>
  .popup {
    margin: 0;
    display: flex;
    flex-direction: column;
    gap: 4px;
    padding: 6px;
  }

  input {
    flex: none;
    height: 28px;
  }

  .list {
    overflow-y: auto;
  }

  button {
    display: flex;
    width: 100%;
    height: 26px;
  }

  button[aria-selected='true'] {
    background: var(--hover);
  }

  button .muted {
    margin-left: auto;
    font-size: 11px;
  }

  i {
    width: 8px;
    height: 8px;
    border-radius: 50%;
  }

  p {
    flex: none;
    min-height: 42px;
    margin: 0;
    padding: 6px 8px 2px;
    border-top: 1px solid var(--hover);
  }
</style>
