<!-- The end of a wire whose channel has no node at this level. A click leads to that node. -->
<script lang="ts">
  import { layoutOf } from '../../kit/registry.ts';
  import { ROW_HEIGHT, type Stub } from '../../commands/layout/card.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { colorOf } from '../node-styles.ts';
  import { addressInWords, channelLabel } from '../wording.ts';

  let { editor, stub }: { editor: Editor; stub: Stub } = $props();
  const item = $derived(editor.item(stub.address.item));
  const port = $derived(item && layoutOf(item).ports.get(stub.address.channel));
  const name = $derived(addressInWords(stub.address, editor.composed));
</script>

<div class="stub" class:source={stub.isSource} style:height="{ROW_HEIGHT}px">
  <i style:background={colorOf(port?.type)}></i>
  <button
    class="muted"
    title={t('%1 is on another level. Click to go there.', name)}
    onclick={() => editor.location.goTo(stub.address.item)}
  >
    <span class="clip">{item?.name ?? stub.address.item}</span>
    <span class="clip channel">› {channelLabel(item, stub.address.channel)}</span>
  </button>
</div>

<style>
  .stub {
    position: relative;
    display: flex;
    align-items: center;
    padding: 0 7px;
  }

  .source {
    justify-content: end;
  }

  button {
    gap: 1px;
    padding: 2px 2px 2px 4px;
    font-style: italic;
  }

  /* The last letter leans out of its box. */
  .clip {
    padding-right: 2px;
  }

  /* Rows of one item differ only in their channels, so a long name gives way first. */
  .channel {
    flex: none;
    max-width: 120px;
  }

  i {
    position: absolute;
    left: -2px;
    width: 4px;
    height: 10px;
    border-radius: 2px;
  }

  .source i {
    right: -2px;
    left: auto;
  }
</style>
