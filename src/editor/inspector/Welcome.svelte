<script lang="ts">
  const HELP = {
    Schematic: [
      ['Add a node', 'A, or double-click'],
      ['Wire', 'Drag a socket to a socket or a node'],
      ['Unwire', 'Drag a wire off its input'],
      ['Select many', 'Drag on the background'],
      ['Assemblies', 'Ctrl+G, then double-click'],
      ['Pan, zoom', 'Right-drag, wheel'],
    ],
    Viewport: [
      ['Orbit, pan', 'Drag, right-drag'],
      ['Frame', 'F, over either view'],
      ['Edit a mesh', '1, 2 or 3, and 4 to leave'],
      ['Import', 'Drop a model or a table anywhere'],
    ],
    Animation: [
      ['Play', 'Space'],
      ['Step a frame', '← and →'],
      ['Set keys', 'K, or ◇ beside a channel'],
      ['Shape them', 'In Curves and Dope sheet'],
      ['Constrain', 'Select item and target, then Rig'],
    ],
  };
</script>

<div>
  <p>Select an item to see its channels.</p>
  {#each Object.entries(HELP) as [title, entries] (title)}
    <h2>{title}</h2>
    <dl>
      {#each entries as [task, way] (task)}
        <dt>{task}</dt>
        <dd class="muted">{way}</dd>
      {/each}
    </dl>
  {/each}
</div>

<style>
  div {
    padding-left: 6px;
  }

  p {
    margin: 4px 0 18px;
  }

  dl {
    display: grid;
    grid-template-columns: 84px 1fr;
    gap: 6px;
    margin: 8px 0 20px;
  }

  dd {
    margin: 0;
  }
</style>
