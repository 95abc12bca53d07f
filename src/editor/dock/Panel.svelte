<!-- A panel exists only while it is in sight, and for one scene. -->
<script lang="ts">
  import KeyEditor from '../curves/KeyEditor.svelte';
  import type { Desk } from '../desk.svelte.ts';
  import Diagnostics from '../insight/Diagnostics.svelte';
  import PlanView from '../insight/PlanView.svelte';
  import Spreadsheet from '../insight/Spreadsheet.svelte';
  import Inspector from '../inspector/Inspector.svelte';
  import Schematic from '../schematic/Schematic.svelte';
  import CommandPanel from '../scripting/CommandPanel.svelte';
  import LogPanel from '../scripting/LogPanel.svelte';
  import ItemTree from '../shell/ItemTree.svelte';
  import Viewport from '../viewport/Viewport.svelte';
  import type { PanelName } from './layouts.ts';

  let { desk, name }: { desk: Desk; name: PanelName } = $props();
</script>

<div data-panel={name}>
  {#each desk.dock.visible.includes(name) ? [desk.editor] : [] as editor (editor)}
    {#if name === 'items'}<ItemTree {editor} />
    {:else if name === 'viewport'}<Viewport {desk} {editor} />
    {:else if name === 'inspector'}<Inspector {desk} {editor} />
    {:else if name === 'schematic'}
      {#key JSON.stringify([editor.level, editor.workspace])}<Schematic {desk} {editor} />{/key}
    {:else if name === 'curves' || name === 'dopeSheet'}<KeyEditor
        {editor}
        isSheet={name === 'dopeSheet'}
      />
    {:else if name === 'spreadsheet'}<Spreadsheet {editor} />
    {:else if name === 'diagnostics'}<Diagnostics {desk} {editor} />
    {:else if name === 'plan'}<PlanView {editor} />
    {:else if name === 'commands'}<CommandPanel {desk} />
    {:else if name === 'render'}
      {#await import('../render/RenderPanel.svelte') then { default: RenderPanel }}<RenderPanel
          {desk}
          {editor}
        />{/await}
    {:else if name === 'log'}<LogPanel {desk} />
    {:else}
      {#await import('../scripting/ConsolePanel.svelte') then { default: ConsolePanel }}<ConsolePanel
          {desk}
        />{/await}
    {/if}
  {/each}
</div>

<style>
  div {
    display: flex;
    flex-direction: column;
    height: 100%;
    background: var(--panel);
    color: var(--text);
  }

  div > :global(section) {
    flex: 1;
    min-height: 0;
  }
</style>
