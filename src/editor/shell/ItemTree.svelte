<script lang="ts">
  import { ChevronDown, ChevronRight, TriangleAlert } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import { SvelteSet } from 'svelte/reactivity';
  import { inherits } from '../../graph/compose/relations.ts';
  import { invoke, joinList } from '../../commands/syntax/parse.ts';
  import { typeOf } from '../../kit/registry.ts';
  import { followDrag } from '../drag.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { named, t } from '../locale.svelte.ts';
  import { styleOf } from '../node-styles.ts';
  import { isFolded, TreeOutline, visibleRows } from './outline.ts';

  let { editor }: { editor: Editor } = $props();
  const ROW = 22;
  const outline = untrack(() => new TreeOutline(editor));
  const toggled = new SvelteSet<string>();

  let list: HTMLElement;
  let scrollTop = $state(0);
  let height = $state(0);
  /** The parent that a dragged item would get. The empty text stands for none. */
  let dropTarget = $state<string>();

  const branches = $derived(outline.branches);
  const rows = $derived(visibleRows(branches, toggled));
  const first = $derived(Math.floor(scrollTop / ROW));
  const active = $derived(editor.lastSelected);

  $effect(() => {
    const index = untrack(() => rows).findIndex(({ item }) => item.id === active);
    if (index < 0) return;
    const top = Math.max(list.scrollTop, (index + 1) * ROW - list.clientHeight);
    list.scrollTop = Math.min(top, index * ROW);
  });

  function toggle(id: string): void {
    if (!toggled.delete(id)) toggled.add(id);
  }

  function idAt({ clientX, clientY }: PointerEvent): string | undefined {
    const { left, right, top, bottom } = list.getBoundingClientRect();
    if (clientX < left || clientX > right || clientY < top || clientY > bottom) return undefined;
    return rows[Math.floor((clientY - top + list.scrollTop) / ROW)]?.item.id ?? '';
  }

  function isContainer(id: string): boolean {
    const item = editor.item(id);
    return !!item && !!typeOf(item)?.isContainer;
  }

  /** The schematic goes to where the item's node is. */
  function pick(id: string | undefined, event: PointerEvent | KeyboardEvent): void {
    editor.pick(id, event);
    if (id !== undefined && editor.selection.size === 1 && editor.location.workspace === undefined)
      editor.location.enter(editor.item(id)?.assembly);
  }

  function onpointerdown(event: PointerEvent): void {
    const onScrollbar = event.target === list && event.offsetX >= list.clientWidth;
    if (event.button !== 0 || onScrollbar || (event.target as Element).closest('button')) return;
    const id = idAt(event) || undefined;
    const held = id !== undefined && editor.selection.has(id) ? [...editor.selection] : [id ?? ''];
    const movable = held.filter((item) => editor.hasPlace(item));
    const dropTargetAt = (now: PointerEvent): string | undefined => {
      const target = idAt(now);
      if (target && isContainer(target) && !held.includes(target)) return target;
      if (!movable.length || movable.includes(target ?? '')) return undefined;
      // Whatever has no place in space stands for the top level.
      return target && !editor.hasPlace(target) ? '' : target;
    };
    followDrag(event, {
      move(now) {
        if (id !== undefined) editor.schematic?.dragIn(now, id);
        dropTarget = id === undefined ? undefined : dropTargetAt(now);
      },
      end(last, moved) {
        const parent = dropTarget;
        dropTarget = undefined;
        if (moved && id !== undefined && editor.schematic?.dragIn(last, id)) return;
        if (parent === undefined) return pick(id, event);
        editor.select(held);
        if (isContainer(parent)) {
          return void editor.run(t('Move into assembly'), 'assembly.add', {
            assembly: parent,
            items: joinList(held),
          });
        }
        const commands = movable.map((item) => invoke('item.parent', { item, parent, inPlace: 1 }));
        void editor.perform(t('Parent'), commands);
      },
      cancel() {
        dropTarget = undefined;
        editor.schematic?.cancelDragIn();
      },
    });
  }

  function onkeydown(event: KeyboardEvent): void {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (event.ctrlKey || event.metaKey) return;
    if (step) {
      const next = rows[rows.findIndex(({ item }) => item.id === active) + step];
      if (next) pick(next.item.id, event);
    } else if (event.key === 'Enter' && active) toggle(active);
    else return;
    event.preventDefault();
  }
</script>

<section class="column">
  {#if !rows.length}<p class="muted">{t('The scene is empty.')}</p>{/if}

  <div
    bind:this={list}
    bind:clientHeight={height}
    class="list"
    class:target={dropTarget === ''}
    role="tree"
    aria-label={t('Items')}
    aria-multiselectable="true"
    tabindex="0"
    onscroll={() => (scrollTop = list.scrollTop)}
    {onpointerdown}
    {onkeydown}
  >
    <div style:height="{(rows.length + 1) * ROW}px" style:padding-top="{first * ROW}px">
      {#each rows.slice(first, first + Math.ceil(height / ROW) + 1) as row (row.item.id)}
        {@const { id, name, type } = row.item}
        {@const style = styleOf(typeOf(row.item))}
        {@const Chevron = isFolded(row.item, toggled) ? ChevronRight : ChevronDown}
        <div
          role="treeitem"
          aria-label={name}
          aria-level={row.depth + 1}
          aria-selected={editor.selection.has(id)}
          aria-expanded={row.hasChildren ? !isFolded(row.item, toggled) : undefined}
          class:target={dropTarget === id}
          title={t('%1, id %2', named(typeOf(row.item)?.label ?? type), id)}
          style:padding-left="{4 + 12 * Math.min(row.depth, 10)}px"
        >
          <button
            class="icon muted"
            tabindex="-1"
            aria-label={t('Fold or unfold')}
            style:visibility={row.hasChildren ? undefined : 'hidden'}
            onclick={() => toggle(id)}
          >
            <Chevron size={12} />
          </button>
          <style.icon size={13} color={style.color} />
          <span class="clip" class:inherits={inherits(row.item)}>{name}</span>
          {#if editor.diagnostics.has(id)}<TriangleAlert size={12} color="var(--error)" />{/if}
        </div>
      {/each}
    </div>
  </div>
</section>

<style>
  section {
    min-height: 0;
    padding-top: 4px;
  }

  p {
    margin: 6px 12px;
  }

  .list {
    flex: 1;
    overflow: hidden auto;
  }

  :global(body:not(.keyboard)) .list:not(.target) {
    outline: none;
  }

  [role='treeitem'] {
    display: flex;
    align-items: center;
    gap: 5px;
    height: 22px;
    padding-right: 8px;
  }

  [role='treeitem']:hover {
    background: var(--raised);
  }

  [role='treeitem'][aria-selected='true'] {
    background: var(--accent-wash);
  }

  button {
    margin-right: -3px;
    padding: 2px;
  }

  .inherits {
    font-style: italic;
  }

  .target {
    outline: 1px dashed var(--accent);
    outline-offset: -1px;
  }
</style>
