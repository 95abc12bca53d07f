<script lang="ts">
  import {
    ArrowUp,
    CornerDownRight,
    Diamond,
    DiamondPlus,
    RotateCcw,
    Trash2,
    X,
  } from '@lucide/svelte';
  import { formatAddress } from '../../document/address.ts';
  import { inherits } from '../../graph/compose/relations.ts';
  import { wholeOf, type Address, type Item } from '../../document/types.ts';
  import { keyPorts, type Port } from '../../kit/ports.ts';
  import { formatNumber } from '../display.ts';
  import { editsText } from '../drafts.svelte.ts';
  import { followDrag } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { explained, portLabel, t } from '../locale.svelte.ts';
  import { channelLabel } from '../wording.ts';
  import { addressOf, hasKeyHere, isKeyed, keyablePorts, toggleKey } from '../keying.ts';
  import { destinationOf } from '../timeline/clips.ts';
  import KeyNotes from './KeyNotes.svelte';
  import ValueField from './ValueField.svelte';
  import IconButton from '../shell/IconButton.svelte';

  let {
    editor,
    item,
    port,
    others,
  }: { editor: Editor; item: Item; port: Port; others?: readonly Item[] } = $props();
  const label = $derived(portLabel(port));
  const isKeyHere = $derived(hasKeyHere(editor, item, port));
  const links = $derived(
    [...new Set([port, ...port.leaves])].flatMap((to) =>
      (item.links.get(to.path) ?? []).map((from) => ({ from, to })),
    ),
  );
  const isEmpty = $derived(port.width === 0 && port.initial === null && port.role !== 'output');
  const varies = $derived(!isEmpty && editor.varies(item.id, port));
  const isDriven = $derived(port.role === 'output' || item.links.has(port.path));
  const hasStoppedFollowing = $derived(port.spec.follows && item.values.has(port.path));
  const isOverridden = $derived.by(() => {
    const own = inherits(item) ? editor.authored.items.get(item.id) : undefined;
    return (
      !!own &&
      [own.values, own.keys, own.links].some((table) =>
        [...table.keys()].some((path) => wholeOf(path) === port.path),
      )
    );
  });
  const playsAction = $derived(editor.activeActions.length > 0 && !editor.isSetup);
  const keyHint = $derived.by(() => {
    const hint = isKeyHere ? t('Delete the key at this frame') : t('Set a key at this frame');
    if (!playsAction) return hint;
    const channels = keyablePorts(item, port).map((own): [Item, Port] => [item, own]);
    return `${hint}\n${t('Keys go to: %1', destinationOf(editor, channels))}`;
  });
  const ROW_BY_ROW = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14];

  const channel = $derived(addressOf(item, port));

  function unlink(from: Address, to: Port): void {
    const ends = { from: formatAddress(from), to: addressOf(item, to) };
    void editor.run(t('Unlink'), 'channel.link', { mode: 'rem', ...ends });
  }

  function moveUp(index: number): void {
    const from = formatAddress(links[index].from);
    void editor.run(t('Reorder'), 'channel.order', { from, to: channel, position: index - 1 });
  }

  function dragToSchematic(event: PointerEvent): void {
    const { id } = item;
    const { path } = port;
    const follow = (now: PointerEvent): unknown => editor.schematic?.dragIn(now, id, path);
    if (event.button === 0)
      followDrag(event, {
        move: follow,
        end: (last, moved) => moved && follow(last),
        cancel: () => editor.schematic?.cancelDragIn(),
      });
  }

  const rename = (name: string): Promise<boolean> =>
    editor.run(t('Rename channel'), 'channel.rename', { channel, name: name.trim() });
</script>

<div class="row" role="group" aria-label={label}>
  {#if keyablePorts(item, port).length && (!editor.isSetup || port.spec.keyedBy)}
    <button
      class="icon key"
      class:keyed={isKeyed(item, port)}
      aria-label={t('Key %1', label)}
      aria-pressed={isKeyHere}
      title={keyHint}
      onclick={() => toggleKey(editor, item, port, others)}
    >
      <Diamond size={11} fill={isKeyHere ? 'currentColor' : 'none'} />
    </button>
  {/if}
  {#if port.role === 'user' && !inherits(item)}
    <input
      class="label"
      aria-label={t('Rename %1', label)}
      title={port.spec.label ? `${port.path}\n${t('Click to rename')}` : t('Click to rename')}
      spellcheck="false"
      {@attach editsText(() => port.spec.label ?? port.path, rename)}
    />
  {:else}
    <span
      class="label carried"
      role="presentation"
      onpointerdown={dragToSchematic}
      oncontextmenu={(event) => {
        event.preventDefault();
        editor.insight.subject = { item: item.id, channel: port.path };
      }}
      title="{port.path}: {explained(port.spec.help)}"
    >
      {label}
    </span>
  {/if}
  <div
    class="fields"
    class:unset={varies && !links.length && port.role !== 'output' && !hasStoppedFollowing}
  >
    {#if varies && isDriven}
      <span class="muted">{t('varies')}</span>
    {:else if port.width === 16}
      {@const matrix = editor.read(item.id, port) as number[] | undefined}
      <div class="matrix muted">
        {#each ROW_BY_ROW as at (at)}<span class="clip">
            {formatNumber(matrix?.[at] ?? 0, 2)}
          </span>{/each}
      </div>
    {:else if isEmpty}
      {#if !links.length}<span class="muted">{t('not linked')}</span>{/if}
    {:else}
      {#if port.type === 'color'}<ValueField {editor} {item} {others} {port} />{/if}
      {#each port.leaves as leaf (leaf)}<ValueField {editor} {item} {others} port={leaf} />{/each}
    {/if}
    {#if hasStoppedFollowing || isOverridden}
      <IconButton
        icon={RotateCcw}
        size={11}
        muted
        label={t('Unset %1', label)}
        title={isOverridden ? t('Follow the source again') : t('Unset')}
        onclick={() => editor.run(t('Reset'), 'channel.reset', { channel })}
      />
    {/if}
    {#if port.role === 'user' && !inherits(item)}
      <IconButton
        icon={Trash2}
        size={12}
        muted
        label={t('Delete %1', label)}
        title={t('Delete this channel')}
        onclick={() => editor.run(t('Delete channel'), 'channel.delete', { channel })}
      />
    {/if}
  </div>
  {#each links as { from, to }, index (index)}
    <div
      class="link"
      class:below={index > 0 || !isEmpty}
      style:grid-row={index + (isEmpty ? 1 : 2)}
    >
      <button title={t('Select what drives it')} onclick={() => editor.location.goTo(from.item)}>
        <CornerDownRight size={11} />
        <span class="clip">
          {to === port ? '' : `${to.path.at(-1)}: `}{editor.item(from.item)?.name ?? from.item}
          <span class="muted">{channelLabel(editor.item(from.item), from.channel)}</span>
        </span>
      </button>
      {#if port.spec.ordered && index}
        <IconButton
          icon={ArrowUp}
          size={11}
          muted
          label={t('Move up')}
          onclick={() => moveUp(index)}
        />
      {/if}
      {#if keyPorts(to).length && !to.spec.keyedBy}
        <IconButton
          icon={DiamondPlus}
          size={11}
          muted
          label={t('Bake %1', portLabel(to))}
          title={t('Replace the link with keys')}
          onclick={() => editor.run(t('Bake'), 'channel.bake', { channel: addressOf(item, to) })}
        />
      {/if}
      <button
        class="icon muted"
        aria-label={t('Unlink %1', portLabel(to))}
        onclick={() => unlink(from, to)}
      >
        <X size={11} />
      </button>
    </div>
  {/each}
  {#if playsAction}<KeyNotes {editor} {item} {port} />{/if}
</div>

<style>
  .row {
    display: grid;
    grid-template-columns: 20px 92px minmax(0, 1fr);
    align-items: center;
    min-height: 28px;
    padding: 2px 0;
  }

  .key {
    color: var(--muted);
  }

  .keyed {
    color: var(--keyed);
  }

  .carried {
    cursor: grab;
  }

  .label {
    hyphens: auto;
    grid-area: 1 / 2;
    padding-right: 4px;
    line-height: 1.15;
    overflow-wrap: anywhere;
  }

  input.label {
    margin: 0 3px 0 -4px;
    padding: 0 4px;
    text-overflow: ellipsis;
  }

  input.label:not(:hover, :focus) {
    background: none;
  }

  .fields {
    display: flex;
    grid-area: 1 / 3;
    align-items: center;
    justify-content: start;
    gap: 3px;
  }

  .fields > :global(button.icon) {
    margin-left: auto;
  }

  .matrix {
    display: grid;
    flex: 1;
    grid-template-columns: repeat(4, 1fr);
    font-size: 11px;
    text-align: right;
  }

  .link {
    display: flex;
    grid-column: 3;
    justify-self: start;
    max-width: calc(100% - 20px);
  }

  /* It lines up with the fields, until its name needs the room under the label. */
  .below {
    grid-column: 2 / -1;
    justify-self: stretch;
  }

  .below::before {
    flex: 1 1 0;
    max-width: 92px;
    content: '';
  }

  .link button:first-child {
    padding: 2px 4px;
    color: var(--linked);
  }
</style>
