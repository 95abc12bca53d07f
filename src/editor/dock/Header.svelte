<!-- What stands right of the tabs: the controls of the panel in front. -->
<script lang="ts">
  import { Braces, ScrollText, SquareTerminal } from '@lucide/svelte';
  import ActionButton from '../commands/ActionButton.svelte';
  import type { Application } from '../application.svelte.ts';
  import Breadcrumbs from '../schematic/Breadcrumbs.svelte';
  import Layers from '../timeline/Layers.svelte';
  import type { PanelName } from './layouts.ts';

  let { app, holds }: { app: Application; holds: (name: PanelName) => boolean } = $props();
  const { dock, actions, scenes } = $derived(app);
  const front = $derived(dock.visible.find(holds));
</script>

{#if front === 'viewport'}
  <Layers editor={scenes.editor} />
{:else if front === 'schematic'}
  <Breadcrumbs editor={scenes.editor} />
  <ActionButton {actions} id="panel.commands" icon={SquareTerminal} />
  <ActionButton {actions} id="panel.console" icon={Braces} />
  <ActionButton {actions} id="panel.log" icon={ScrollText} />
{/if}
