<script lang="ts">
  import { ArrowRightToLine, ChevronsDownUp, Ellipsis, LogIn, TriangleAlert } from '@lucide/svelte';
  import { STANDS_FOR, type Item } from '../../document/types.ts';
  import { layoutOf, requirePort, typeOf } from '../../kit/registry.ts';
  import { editsText } from '../drafts.svelte.ts';
  import { stopsPointerDown } from '../drag.ts';
  import Thumbnail from '../images/Thumbnail.svelte';
  import { named, t } from '../locale.svelte.ts';
  import { styleOf } from '../node-styles.ts';
  import {
    CARD_WIDTH,
    EVERY_CHANNEL,
    HEADER_HEIGHT,
    ROW_HEIGHT,
  } from '../../commands/layout/card.ts';
  import { setValue } from '../keying.ts';
  import { diagnosticInWords } from '../wording.ts';
  import CardRow from './CardRow.svelte';
  import StubRow from './StubRow.svelte';
  import type { SchematicView } from './view.svelte.ts';
  import IconButton from '../shell/IconButton.svelte';

  // A function, because Rete's wrapper subscribes to everything that it can reach from an object.
  let { host, id }: { host: () => SchematicView; id: string } = $props();
  const schematic = $derived(host());
  const { editor, board } = $derived(schematic);
  const { card, item, shape } = $derived.by(() => {
    const card = board.cards.get(id);
    return { card, item: card?.item, shape: card?.shape };
  });
  const type = $derived(item && typeOf(item));
  const style = $derived(styleOf(type));
  const original = $derived(item?.tags?.get(STANDS_FOR));
  const faults = $derived(editor.diagnostics.get(id) ?? []);
  const parent = $derived(editor.item(item?.parent));
  /** Not said of the members of an instance, which all have one. */
  const source = $derived(
    shape?.edge || editor.item(item?.assembly)?.source ? undefined : editor.item(item?.source),
  );

  function readNote(): string {
    const port = item && layoutOf(item).ports.get('text');
    return String((port && editor.read(id, port)) ?? '');
  }

  function writeNote(text: string, gesture?: object): void {
    if (item) setValue(editor, item, requirePort(item, 'text'), text, gesture);
  }

  /** Within an instance, every name starts with the instance's. */
  function shortName({ name }: Item): string {
    const outer = editor
      .assemblyPath(board.level)
      .findLast((assembly) => name.startsWith(`${assembly.name}/`));
    return outer ? name.slice(outer.name.length + 1) : name;
  }
</script>

{#if card && item && shape}
  {@const title = `${item.name}: ${type ? named(type.label) : item.type}`}
  {@const showsAll = shape.unfolded.has(EVERY_CHANNEL)}
  <article
    aria-label={shape.edge ? named(shape.edge) : item.name}
    data-item={id}
    class:selected={editor.selection.has(id)}
    class:faulty={faults.some(({ severity }) => severity === 'error')}
    class:bypassed={item.bypassed}
    class:faint={editor.insight.trace && !editor.insight.trace.nodes.has(item.id)}
    class:note={shape.sketch}
    style:--tint={style.color}
    style:width="{CARD_WIDTH}px"
    style:height="{shape.height}px"
  >
    <header
      style:height="{HEADER_HEIGHT}px"
      title={parent ? t('%1, a child of %2', title, parent.name) : title}
    >
      <style.icon size={13} color={style.color} />
      <span class="clip">
        <b>{shape.edge ? named(shape.edge) : shortName(item)}</b>{#if original}<small>
            {t('for %1', original)}
          </small>{:else if source}<small>
            = {source.name}
          </small>{:else if parent}<small>{t('in %1', shortName(parent))}</small>{/if}
      </span>
      {#if item.bypassed}<span
          class="passed"
          role="img"
          aria-label={t('Bypassed')}
          title={t('Bypassed')}
        >
          <ArrowRightToLine size={13} />
        </span>{/if}
      {#if faults.length}
        {@const text = faults.map((fault) => diagnosticInWords(fault, editor.composed)).join('\n')}
        <span class="fault" role="img" aria-label={text} title={text}>
          <TriangleAlert size={14} />
        </span>
      {/if}
      {#if type?.isContainer && !shape.edge}
        <IconButton
          icon={LogIn}
          size={13}
          label={t('Enter %1', item.name)}
          title={t('Enter (double-click)')}
          onclick={() => editor.location.enter(id)}
        />
      {/if}
      {#if shape.hasMore}
        <IconButton
          icon={showsAll ? ChevronsDownUp : Ellipsis}
          size={13}
          muted
          label={showsAll ? t('Show only the channels in use') : t('Show all channels')}
          onclick={() => board.toggle(card, EVERY_CHANNEL)}
        />
      {/if}
    </header>
    {#each shape.rows as port (port)}
      <CardRow
        {schematic}
        nodeId={id}
        {item}
        {shape}
        {port}
        isFaulty={faults.some(({ channel }) => channel === port.path)}
        onunfold={() => board.toggle(card, port.path)}
      />
    {/each}
    {#each shape.stubs as stub (stub.key)}<StubRow {editor} {stub} />{/each}
    {#if shape.moreStubs}
      <button
        class="more muted"
        style:height="{ROW_HEIGHT}px"
        onclick={() => board.toggle(card, EVERY_CHANNEL)}
      >
        {t('%1 more', shape.moreStubs)}
      </button>
    {/if}
    {#if shape.sketch}
      <textarea
        aria-label={t('Text of %1', item.name)}
        placeholder={t('Write a note')}
        spellcheck="false"
        {@attach editsText(readNote, writeNote)}
        {@attach stopsPointerDown}></textarea>
    {/if}
    {#if shape.edge}<p class="muted">{t('Drop a wire here to add one')}</p>{/if}
    {#if shape.hasPreview}<Thumbnail {editor} {id} />{/if}
  </article>
{/if}

<style>
  article {
    border-radius: 7px;
    background: var(--raised);
    box-shadow: 0 0 0 1px light-dark(#0003, #0009);
    font-size: 11px;
    contain: layout size style;
  }

  .bypassed > :global(:not(header)),
  .bypassed .clip {
    opacity: 0.4;
  }

  .bypassed header {
    background: repeating-linear-gradient(135deg, var(--raised) 0 6px, var(--hover) 6px 12px);
  }

  .faint {
    opacity: 0.25;
  }

  .passed {
    display: flex;
    padding-right: 4px;
    color: var(--warning);
  }

  .note,
  .note header {
    background: var(--note);
  }

  textarea {
    width: 100%;
    height: calc(100% - 30px);
    padding: 2px 10px;
    border: 0;
    background: none;
    color: inherit;
    font: inherit;
    font-size: 12px;
    line-height: 16px;
    resize: none;
  }

  .more {
    display: flex;
    justify-content: center;
    width: 100%;
    font-style: italic;
  }

  .faulty {
    box-shadow: 0 0 0 1.5px var(--error);
  }

  .selected {
    box-shadow: 0 0 0 2px var(--accent);
  }

  header {
    display: flex;
    align-items: center;
    gap: 6px;
    padding: 0 3px 0 9px;
    border-radius: 7px 7px 0 0;
    background: color-mix(in srgb, var(--tint) 20%, var(--raised));
    font-size: 12px;
    cursor: grab;
  }

  .clip {
    flex: 1;
  }

  b {
    font-weight: 600;
  }

  p {
    margin: 3px 11px;
    font-style: italic;
  }

  small {
    margin-left: 6px;
    opacity: 0.7;
    font-size: 10px;
  }

  .fault {
    display: flex;
    padding-right: 4px;
    color: var(--warning);
  }

  .faulty .fault {
    color: var(--error);
  }
</style>
