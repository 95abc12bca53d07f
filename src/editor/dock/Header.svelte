<!-- What stands right of the tabs: the controls of the panel in front. -->
<script lang="ts">
  import { Braces, ScrollText, SquareTerminal } from '@lucide/svelte';
  import ActionButton from '../commands/ActionButton.svelte';
  import type { Desk } from '../desk.svelte.ts';
  import Trail from '../schematic/Trail.svelte';
  import Layers from '../timeline/Layers.svelte';
  import type { PanelName } from './layouts.ts';

  let { desk, holds }: { desk: Desk; holds: (name: PanelName) => boolean } = $props();
  const front = $derived(desk.dock.visible.find(holds));
</script>

{#if front === 'viewport'}
  <Layers editor={desk.editor} />
{:else if front === 'schematic'}
  <Trail editor={desk.editor} />
  <ActionButton {desk} id="panel.commands" icon={SquareTerminal} />
  <ActionButton {desk} id="panel.console" icon={Braces} />
  <ActionButton {desk} id="panel.log" icon={ScrollText} />
{/if}
