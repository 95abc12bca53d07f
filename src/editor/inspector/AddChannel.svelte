<script lang="ts">
  import { Plus } from '@lucide/svelte';
  import { channelTypes } from '../../kit/channel-types.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { named, t } from '../locale.svelte.ts';

  let { editor, item }: { editor: Editor; item: string } = $props();
  let name = $state('');
  let type = $state('float');
  let options = $state('');

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const values = {
      name: name.trim(),
      type,
      item,
      options: type === 'choice' ? options : undefined,
    };
    if (await editor.run(t('Add channel'), 'channel.create', values)) name = '';
  }
</script>

<form {onsubmit}>
  <input
    aria-label={t('Name of the new channel')}
    placeholder={t('New channel')}
    bind:value={name}
  />
  <select aria-label={t('Type of the new channel')} bind:value={type}>
    {#each channelTypes.entries.keys() as option (option)}<option value={option}>
        {named(option)}
      </option>{/each}
  </select>
  <button class="icon" aria-label={t('Add channel')} disabled={!name.trim()}>
    <Plus size={14} />
  </button>
  {#if type === 'choice'}
    <input
      aria-label={t('Options')}
      placeholder={t('Options, such as: walk run')}
      bind:value={options}
    />
  {/if}
</form>

<style>
  form {
    display: grid;
    grid-template-columns: minmax(100px, 1fr) minmax(0, auto) auto;
    gap: 3px;
    padding: 3px 0 0 20px;
  }
</style>
