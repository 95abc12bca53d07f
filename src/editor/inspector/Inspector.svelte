<script lang="ts">
  import { inherits, isLinkedAssembly } from '../../graph/compose/relations.ts';
  import type { Texture } from '../../media/images/texture.ts';
  import type { Port } from '../../kit/ports.ts';
  import { layoutOf, typeOf } from '../../kit/registry.ts';
  import { regionOfTexture } from '../../render/monitors/monitoring.ts';
  import type { Actions } from '../commands/actions.svelte.ts';
  import { editsText } from '../drafts.svelte.ts';
  import type { Editor } from '../editor.svelte.ts';
  import Monitors from '../images/Monitors.svelte';
  import { explained, named, t } from '../locale.svelte.ts';
  import { styleOf } from '../node-styles.ts';
  import { diagnosticInWords } from '../wording.ts';
  import AddChannel from './AddChannel.svelte';
  import ChannelRow from './ChannelRow.svelte';
  import Ramp from './Ramp.svelte';
  import { isOfStop } from './ramp.ts';
  import Traits from './Traits.svelte';
  import Welcome from './Welcome.svelte';
  import World from './World.svelte';

  let { actions, editor }: { actions: Actions; editor: Editor } = $props();
  const item = $derived(editor.item(editor.lastSelected));
  const others = $derived(editor.selectedItems.slice(0, -1));
  const type = $derived(item && typeOf(item));
  const style = $derived(styleOf(type));
  const texture = $derived.by(() => {
    const port = item && layoutOf(item).ports.get('texture');
    return item && port?.role === 'output' ? (editor.read(item.id, port) as Texture | null) : null;
  });
  const isBound = $derived(editor.assemblyPath(item?.assembly).some(isLinkedAssembly));
  const channels = $derived(
    item ? layoutOf(item).channels.filter(({ spec }) => !spec.internal) : [],
  );

  /** Such an input is seldom used, and has nothing to show until it is linked. */
  const isIdle = ({ spec, type, path }: Port): boolean =>
    !!spec.tucked &&
    !!(spec.ordered || spec.follows) &&
    type === 'matrix' &&
    !item?.links.has(path);
  const isListed = (port: Port): boolean =>
    port.role === 'input' &&
    !port.spec.internal &&
    !isIdle(port) &&
    !(type?.control === 'ramp' && isOfStop(port.path));

  /** A type's own channels come first, and then those that it inherits. */
  const sections = $derived.by(() => {
    const found: [title: string, ports: Port[]][] = [];
    for (let level = type; level; level = level.extends) {
      const own = level.layout.channels.slice(level.extends?.layout.channels.length ?? 0);
      found.push([named(level.label), own.filter(isListed)]);
    }
    const added = channels.slice(type?.layout.channels.filter(({ spec }) => !spec.internal).length);
    found.push([t('Packages'), added.filter(isListed)]);
    // A matrix takes three lines, so one that is seldom wanted, or shown by its parts, is left out.
    const hasValue = ({ initial, type, spec, path }: Port): boolean =>
      (initial !== null || type === 'geometry') &&
      !(type === 'matrix' && (spec.tucked || path === 'worldMatrix'));
    found.push([t('Outputs'), channels.filter((port) => port.role === 'output' && hasValue(port))]);
    return found.filter(([, ports]) => ports.length);
  });

  function rename(name: string): Promise<boolean> {
    return editor.run(t('Rename'), 'item.name', { name, item: item?.id });
  }
</script>

<section>
  {#if item}
    {#key `${item.type} ${item.id}`}
      <header>
        <style.icon size={16} color={style.color} />
        <input
          aria-label={t('Name')}
          spellcheck="false"
          {@attach editsText(() => item?.name ?? '', rename)}
        />
      </header>
      {#if others.length}
        <p class="many">
          {t('%1 items are selected. A channel changes on all that have it.', others.length + 1)}
        </p>
      {:else}
        <p class="muted">
          {type ? explained(type.help) : t('A node of the type “%1”.', item.type)}
        </p>
      {/if}
      {#each editor.diagnostics.get(item.id) ?? [] as diagnostic, index (index)}
        <p class="diagnostic {diagnostic.severity}">
          {diagnosticInWords(diagnostic, editor.composed)}
        </p>
      {/each}
      {#if inherits(item)}
        {@const source = editor.item(item.source)}
        <p class="source">
          {#if source}
            {t('Follows')}
            <button onclick={() => editor.select([source.id])}>
              <span class="clip">{source.name}</span>
            </button>
          {:else}{t('From a referenced scene')}{/if}
          {#if !isBound}
            <button
              class="plain"
              onclick={() => editor.run(t('Make independent'), 'item.realize', { item: item.id })}
            >
              {t('Make independent')}
            </button>
          {/if}
        </p>
      {/if}
      {#if type?.actions}
        <div class="actions">
          {#each Object.entries(type.actions) as [label, command] (label)}
            <button onclick={() => editor.run(named(label), command, { item: item.id })}>
              {named(label)}
            </button>
          {/each}
        </div>
      {/if}
      {#if type?.control === 'ramp'}<Ramp {editor} {item} />{/if}
      {#each sections as [title, ports] (ports[0])}
        <h2>{title}</h2>
        {#each ports as port (port)}<ChannelRow {editor} {item} {others} {port} />{/each}
      {/each}
      {#if texture}
        <h2>{t('Monitors')}</h2>
        <Monitors read={() => regionOfTexture(texture)} />
      {/if}
      {#if layoutOf(item).ports.has('freeMatrix')}
        <h2>{t('In the world')}</h2>
        <World {editor} {item} />
      {/if}
      {#if type}
        <h2>{t('User channels')}</h2>
        {#each channels.filter(({ role }) => role === 'user') as port (port.path)}
          <ChannelRow {editor} {item} {others} {port} />
        {/each}
        <AddChannel {editor} item={item.id} />
      {/if}
      <h2>{t('Item')}</h2>
      <Traits {editor} {item} />
    {/key}
  {:else}
    <Welcome {actions} />
  {/if}
</section>

<style>
  section {
    padding: 8px 10px 16px 6px;
    overflow: hidden auto;
  }

  header {
    display: flex;
    align-items: center;
    gap: 4px;
    padding-left: 6px;
  }

  input {
    flex: 1;
    height: 28px;
    background: none;
    font-size: 14px;
    font-weight: 600;
  }

  input:is(:hover, :focus) {
    background: var(--field);
  }

  p {
    margin: 4px 0 4px 6px;
  }

  h2 {
    margin: 8px 0 3px 6px;
    padding-top: 9px;
    border-top: 1px solid var(--line);
  }

  .actions {
    display: flex;
    gap: 6px;
    margin: 8px 0 0 6px;
  }

  .actions button {
    padding: 5px 14px;
    background: var(--raised);
  }

  .source {
    display: flex;
    align-items: center;
    gap: 2px;
  }

  .source button {
    padding: 3px 6px;
    color: var(--linked);
  }

  .source .plain {
    margin-left: auto;
    background: var(--raised);
    color: inherit;
  }

  .diagnostic {
    padding: 6px 8px;
    border-radius: 5px;
    background: color-mix(in srgb, currentColor 12%, transparent);
    color: var(--warning);
    overflow-wrap: anywhere;
    user-select: text;
  }

  .many {
    padding: 6px 8px;
    border-radius: 5px;
    background: var(--accent-wash);
  }

  .error {
    color: var(--error);
  }
</style>
