<!-- A transcript, and under it a line with history and completion. -->
<script lang="ts" module>
  export interface Suggestion {
    /** The whole text, once it is chosen. */
    readonly text: string;
    readonly label: string;
    readonly note?: string;
  }
</script>

<script lang="ts">
  import { ChevronRight } from '@lucide/svelte';
  import { tick, untrack, type Snippet } from 'svelte';
  import { t } from '../locale.svelte.ts';
  import { watch } from '../reactivity.svelte.ts';
  import { loadSetting, saveSetting } from '../settings.svelte.ts';
  import type { Line } from './transcript.svelte.ts';

  interface Props {
    /** Under which its history is kept. */
    name: string;
    label: string;
    placeholder: string;
    lines: readonly Line[];
    text: string;
    suggest(text: string): readonly Suggestion[];
    /** Whether Enter starts a new line. */
    isUnfinished?(text: string): boolean;
    onenter(text: string): void;
    /** What is shown while there are no lines. */
    children: Snippet;
    hint?: Snippet;
  }

  let {
    name,
    label,
    placeholder,
    lines,
    text = $bindable(),
    suggest,
    isUnfinished,
    onenter,
    children,
    hint,
  }: Props = $props();
  const id = $props.id();
  const MAX_HISTORY = 200;
  let history = untrack(() => loadSetting<string[]>(name, []));
  /** How far back in the history the text is from, and what was typed before going there. */
  let back = 0;
  let draft = '';
  let list: HTMLElement;
  let field: HTMLTextAreaElement;
  let isSuggesting = $state(false);
  let active = $state(-1);
  const suggestions = $derived(isSuggesting ? suggest(text) : []);

  async function put(fresh: string, suggests: boolean): Promise<void> {
    text = fresh;
    isSuggesting = suggests;
    active = -1;
    await tick();
    field.focus();
    field.setSelectionRange(fresh.length, fresh.length);
  }

  function walk(step: number): void {
    if (!back) draft = text;
    back = Math.max(0, Math.min(history.length, back + step));
    void put(back ? history[history.length - back] : draft, false);
  }

  function enter(): void {
    const typed = text.trim();
    if (!typed) return;
    history = [...history.filter((line) => line !== typed), typed].slice(-MAX_HISTORY);
    saveSetting(name, history);
    back = 0;
    void put('', false);
    onenter(typed);
  }

  function onkeydown(event: KeyboardEvent): void {
    const { key, shiftKey } = event;
    const step = { ArrowUp: -1, ArrowDown: 1 }[key];
    const beyond =
      step === -1 ? text.slice(0, field.selectionStart) : text.slice(field.selectionEnd);
    if (event.isComposing) return;
    if (step && suggestions.length) {
      active =
        (Math.max(active, step < 0 ? 0 : -1) + step + suggestions.length) % suggestions.length;
      document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
    } else if (step && !beyond.includes('\n')) walk(-step);
    else if (
      (key === 'Tab' && !shiftKey && suggestions.length) ||
      (key === 'Enter' && suggestions[active])
    )
      void put(suggestions[Math.max(active, 0)].text, true);
    else if (key === 'Enter' && !shiftKey && !isUnfinished?.(text)) enter();
    else if (key === 'Escape' && suggestions.length) isSuggesting = false;
    else if (key === 'Escape') field.blur();
    else if (key === ' ' && event.ctrlKey) isSuggesting = true;
    else return;
    event.preventDefault();
  }

  watch(
    () => lines,
    () => list.scrollTo({ top: list.scrollHeight }),
  );
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div class="lines" tabindex="0" role="log" aria-label={label} bind:this={list}>
  {#each lines as line (line)}
    <div
      class={line.kind}
      role="presentation"
      ondblclick={() => line.kind === 'input' && put(line.text, false)}
    >
      {line.text}
    </div>
  {:else}
    <p class="muted">{@render children()}</p>
  {/each}
</div>
<div class="entry">
  {#if suggestions.length}
    <div {id} class="popup" role="listbox" aria-label={t('Completions')}>
      {#each suggestions as suggestion, index (index)}
        <button
          id="{id}-{index}"
          role="option"
          tabindex="-1"
          aria-selected={index === active}
          onmousedown={(event) => event.preventDefault()}
          onclick={() => put(suggestion.text, true)}
        >
          <code>{suggestion.label}</code><span class="clip muted">{suggestion.note}</span>
        </button>
      {/each}
    </div>
  {/if}
  {@render hint?.()}
  <div class="line">
    <ChevronRight size={14} color="var(--accent)" />
    <textarea
      data-main
      bind:this={field}
      bind:value={text}
      aria-label={label}
      aria-controls={suggestions.length ? id : undefined}
      aria-activedescendant={suggestions[active] && `${id}-${active}`}
      {placeholder}
      rows={Math.min(text.split('\n').length, 8)}
      spellcheck="false"
      autocomplete="off"
      oninput={() => {
        isSuggesting = text !== '';
        active = -1;
      }}
      onblur={() => (isSuggesting = false)}
      {onkeydown}
      {@attach (element) => element.focus()}></textarea>
  </div>
</div>

<style>
  .lines {
    flex: 1;
    padding: 6px 10px;
    overflow: auto;
    user-select: text;
  }

  .lines div {
    padding: 1px 0 1px 16px;
    font: var(--code);
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }

  .lines .input {
    text-indent: -16px;
  }

  .answer {
    color: var(--linked);
  }

  .note {
    color: var(--muted);
  }

  .error {
    color: var(--error);
  }

  .entry {
    position: relative;
    border-top: 1px solid var(--line);
    background: var(--field);
  }

  .line {
    display: flex;
    padding: 6px 6px 6px 4px;
  }

  .line :global(svg) {
    margin-top: 2px;
  }

  textarea {
    flex: 1;
    padding: 0 4px;
    border: 0;
    outline: none;
    background: none;
    color: inherit;
    font: var(--code);
    resize: none;
  }

  /* In a narrow panel the hint takes more than one row. */
  textarea:placeholder-shown {
    field-sizing: content;
  }

  .popup {
    position: absolute;
    inset: auto 6px calc(100% + 4px);
    z-index: 11;
    max-height: 190px;
    padding: 3px;
    overflow: auto;
  }

  button {
    display: flex;
    width: 100%;
    justify-content: space-between;
    gap: 20px;
    padding: 3px 8px;
  }

  [aria-selected='true'] {
    background: var(--accent-wash);
  }
</style>
