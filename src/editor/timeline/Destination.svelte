<!-- Where the Key button and K put their keys. Without actions there is only one place, so it is left out. -->
<script lang="ts">
  import { actionsOf } from '../../graph/compose/layers.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { channelsToKey } from '../keying.ts';
  import { t } from '../locale.svelte.ts';
  import { destinationOf } from './clips.ts';

  let { editor }: { editor: Editor } = $props();
  const hasActions = $derived(actionsOf(editor).length > 0);
  const isSetup = $derived(editor.isSetup);
</script>

{#if hasActions && !isSetup}
  {@const destination = destinationOf(editor, channelsToKey(editor))}
  <span
    class="clip"
    role="note"
    aria-label={t('Where keys go')}
    title="{t('Keys go to: %1', destination)}&#10;{t('A key joins the curve that is shown.')}"
  >
    → {destination}
  </span>
{/if}

<style>
  /* Its width is fixed, so that the ruler keeps its length when the selection changes. */
  span {
    flex: none;
    width: 84px;
    color: var(--keyed);
  }
</style>
