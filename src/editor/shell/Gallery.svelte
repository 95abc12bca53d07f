<script lang="ts">
  import type { Scenes } from '../scenes.svelte.ts';
  import { EXAMPLES, type Example } from '../examples.ts';
  import { named, t } from '../locale.svelte.ts';
  import Modal from './Modal.svelte';

  let { scenes, onclose }: { scenes: Scenes; onclose: () => void } = $props();

  function open(example: Example): void {
    onclose();
    void scenes.notices.attempt(() => scenes.openExample(example));
  }
</script>

<Modal title={t('Gallery')} width={1120} oncancel={onclose}>
  <div>
    {#each EXAMPLES as example (example)}
      <button type="button" onclick={() => open(example)}>
        <img src={example.thumbnail} alt="" />{named(example.name)}
      </button>
    {/each}
  </div>
</Modal>

<style>
  div {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(168px, 1fr));
    gap: 4px;
    margin: 0 -6px;
  }

  button {
    flex-direction: column;
    padding: 6px;
  }

  img {
    width: 100%;
    aspect-ratio: 4 / 3;
    border-radius: 6px;
    background: var(--sky);
  }
</style>
