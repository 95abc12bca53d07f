<!-- A panel exists only while it is in sight, and for one scene. -->
<script lang="ts">
  import KeyEditor from '../curves/KeyEditor.svelte';
  import type { Application } from '../application.svelte.ts';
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

  let { app, name }: { app: Application; name: PanelName } = $props();
  const { actions, dock, scenes, scripts, prompts } = $derived(app);
</script>

<div class="column" data-panel={name}>
  {#each dock.visible.includes(name) ? [scenes.editor] : [] as editor (editor)}
    {#if name === 'items'}<ItemTree {editor} />
    {:else if name === 'viewport'}<Viewport {actions} {editor} />
    {:else if name === 'inspector'}<Inspector {actions} {editor} />
    {:else if name === 'schematic'}
      {#key JSON.stringify([editor.location.level, editor.location.workspace])}<Schematic
          {actions}
          {dock}
          {editor}
        />{/key}
    {:else if name === 'curves' || name === 'dopeSheet'}<KeyEditor
        {editor}
        isDopeSheet={name === 'dopeSheet'}
      />
    {:else if name === 'spreadsheet'}<Spreadsheet {editor} />
    {:else if name === 'diagnostics'}<Diagnostics {dock} {editor} />
    {:else if name === 'plan'}<PlanView {editor} />
    {:else if name === 'commands'}<CommandPanel
        {editor}
        {scripts}
        {prompts}
        transcript={app.transcript}
      />
    {:else if name === 'render'}
      {#await import('../render/RenderPanel.svelte') then { default: RenderPanel }}<RenderPanel
          {actions}
          renders={app.renders}
          {editor}
        />{/await}
    {:else if name === 'log'}<LogPanel notices={app.notices} />
    {:else}
      {#await import('../scripting/ConsolePanel.svelte') then { default: ConsolePanel }}<ConsolePanel
          {scenes}
          {scripts}
          {prompts}
        />{/await}
    {/if}
  {/each}
</div>

<style>
  div {
    height: 100%;
    background: var(--panel);
    color: var(--text);
  }

  div > :global(section) {
    flex: 1;
    min-height: 0;
  }
</style>
