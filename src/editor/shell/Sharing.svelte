<!-- The controls of the exported page, the page itself, and a link. -->
<script lang="ts">
  import { Link, Trash2 } from '@lucide/svelte';
  import { invoke } from '../../commands/syntax/parse.ts';
  import type { CommandValue } from '../../scene/public.ts';
  import { formatAddress } from '../../document/address.ts';
  import { messageOf } from '../../core/errors.ts';
  import { inOrder, type Item } from '../../document/types.ts';
  import { controlsOf, whyUncontrollable } from '../../kit/controls.ts';
  import { hasComponents, type Port } from '../../kit/ports.ts';
  import { layoutOf } from '../../kit/registry.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { inUnit, unitOf } from '../display.ts';
  import { draft, editsText } from '../drafts.svelte.ts';
  import { downloadScene } from '../downloads.ts';
  import NumberField from '../inspector/NumberField.svelte';
  import { portLabel, t } from '../locale.svelte.ts';
  import { inWords } from '../wording.ts';
  import Modal from './Modal.svelte';

  let { editor, name, onclose }: { editor: Editor; name: string; onclose: () => void } = $props();
  /** A list of more items would be of no use, so then only the selected ones are offered. */
  const MOST_ITEMS = 2000;
  const controls = $derived(controlsOf(editor));
  const items = $derived(
    inOrder(editor.items.size > MOST_ITEMS ? editor.selectedItems : editor.items.values()).filter(
      (item) => portsOf(item).length,
    ),
  );
  let picked = $state<string>();
  const chosen = $derived(editor.item(picked ?? editor.lastSelected) ?? items.at(0));
  let link = $state('');
  let failure = $state('');
  /** All that is changed in the dialog is one undo step, which Cancel takes back. */
  const gesture = {};
  let isCancelled = false;

  const portsOf = (item: Item): Port[] =>
    [...layoutOf(item).ports.values()].filter(
      (port) => !item.controls?.has(port.path) && !whyUncontrollable(item, port),
    );
  const hasSlider = (port: Port): boolean =>
    typeof port.initial === 'number' || (hasComponents(port) && port.type !== 'color');

  /** A failure is shown in the dialog, which would cover a notice. */
  async function attempt(work: () => Promise<unknown>): Promise<void> {
    link = '';
    failure = '';
    await work().catch((error) => (failure = inWords(messageOf(error), editor.scene)));
    editor.refresh();
  }

  async function mark(
    { id }: Item,
    channel: string,
    values: Record<string, CommandValue> = {},
  ): Promise<void> {
    if (isCancelled) return;
    const command = invoke('channel.control', {
      channel: formatAddress({ item: id, channel }),
      ...values,
    });
    await attempt(() => editor.scene.perform([command], { step: t('Page controls'), gesture }));
  }

  async function share(): Promise<void> {
    link = (await import('../../formats/html/link.ts')).linkTo(
      editor.scene.store.snapshot(),
      location.href,
      name,
    );
    await navigator.clipboard?.writeText(link).catch(() => undefined);
  }

  /** Enter finishes a field, and does not submit the dialog. */
  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    event.target.blur();
  }

  function close(): void {
    draft.commit();
    onclose();
  }

  function cancel(): void {
    isCancelled = true;
    onclose();
    void editor.cancelGesture(gesture);
  }

  function save(): void {
    close();
    void downloadScene(editor, name, '.html');
  }
</script>

<Modal
  title={t('Share “%1”', name)}
  action={t('Download the page')}
  width={560}
  onsubmit={save}
  oncancel={cancel}
>
  {#snippet buttons()}<button type="button" onclick={close}>
      {t('Keep the controls')}
    </button>{/snippet}
  <p class="muted">
    {t(
      'The page is one file that plays the scene in any browser, offline. Its viewers can change these channels:',
    )}
  </p>
  <div role="presentation" {onkeydown}>
    {#each controls as { item, port, label, ...ends } (formatAddress( { item: item.id, channel: port.path } ))}
      {@const unit = unitOf(port.leaves[0])}
      <div class="row">
        <input
          aria-label={t('Label')}
          title="{item.name}: {portLabel(port)}"
          {@attach editsText(
            () => label,
            (text) => mark(item, port.path, { label: text }),
          )}
        />
        {#each hasSlider(port) ? (['min', 'max'] as const) : [] as end (end)}
          <NumberField
            label={end === 'min' ? t('Least') : t('Most')}
            {unit}
            value={ends[end] * unit.scale}
            onchange={(text) => mark(item, port.path, { [end]: inUnit(text, unit) })}
          />
        {/each}
        <button
          type="button"
          class="icon"
          aria-label={t('Delete %1', label)}
          onclick={() => mark(item, port.path, { state: false })}
        >
          <Trash2 size={13} />
        </button>
      </div>
    {/each}
  </div>
  {#if chosen}
    <div class="adding">
      <select
        aria-label={t('Item')}
        value={chosen.id}
        onchange={({ currentTarget }) => (picked = currentTarget.value)}
      >
        {#each items as item (item.id)}<option value={item.id}>{item.name}</option>{/each}
      </select>
      <select
        aria-label={t('Add a control…')}
        onchange={({ currentTarget }) => {
          void mark(chosen, currentTarget.value);
          currentTarget.selectedIndex = 0;
        }}
      >
        <option value="" hidden>{t('Add a control…')}</option>
        {#each portsOf(chosen) as port (port.path)}<option value={port.path}>
            {portLabel(port)}
          </option>{/each}
      </select>
    </div>
  {/if}
  <p class="muted">
    {t(
      'A small scene also fits in a link, which opens a copy of it in this editor. No server stores it.',
    )}
  </p>
  <div class="adding">
    <button type="button" onclick={() => attempt(share)}>
      <Link size={14} />{t('Copy a link')}
    </button>
    {#if link}<input
        readonly
        aria-label={t('The link')}
        value={link}
        {@attach (input) => input.select()}
      />{/if}
  </div>
  {#if failure}<p role="alert">{failure}</p>{/if}
</Modal>

<style>
  .row {
    display: grid;
    grid-template-columns: 1fr 90px 90px auto;
    gap: 6px;
    margin-bottom: 4px;
  }

  .icon {
    grid-column: 4;
  }

  .adding {
    display: flex;
    gap: 6px;
  }

  .adding > :is(select, input) {
    flex: 1;
  }

  .adding > button {
    background: var(--hover);
  }

  [role='alert'] {
    color: var(--error);
  }
</style>
