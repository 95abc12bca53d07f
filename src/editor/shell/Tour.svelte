<!-- Six stops of ten seconds. The editor stays usable, so that each can be tried at once. -->
<script lang="ts">
  import { keymap } from '../commands/keymap.svelte.ts';
  import type { Actions } from '../commands/actions.svelte.ts';
  import type { Dock } from '../dock/dock.svelte.ts';
  import type { PanelName } from '../dock/layouts.ts';
  import { t } from '../locale.svelte.ts';
  import { watch } from '../reactivity.svelte.ts';

  let { actions, dock, onclose }: { actions: Actions; dock: Dock; onclose: () => void } = $props();
  const WIDTH = 320;
  const HEIGHT = 170;
  const GAP = 14;
  const key = (id: string): string => keymap.hintFor(id) ?? `“${actions.all.get(id)?.label}”`;
  const stops: { panel?: PanelName; selector?: string; title: string; text: string }[] = $derived([
    {
      panel: 'viewport',
      title: t('The result, live'),
      text: t(
        'Drag to orbit, and click to select. %1, %2 and %3 move, rotate and scale what is selected.',
        key('tool.move'),
        key('tool.rotate'),
        key('tool.scale'),
      ),
    },
    {
      panel: 'schematic',
      title: t('Everything is a node'),
      text: t(
        'Press %1 to add one. The same nodes drive rigs, particles and shaders.',
        key('nodes.add'),
      ),
    },
    {
      panel: 'schematic',
      title: t('Wires carry values'),
      text: t(
        'Drag from a socket to another, or onto the background for the nodes that fit. Rest the pointer on a wire to see what it carries.',
      ),
    },
    {
      panel: 'inspector',
      title: t('Channels'),
      text: t(
        'These belong to what is selected. Drag a number, or type one with units and arithmetic. The ◇ beside it sets a key.',
      ),
    },
    {
      selector: '.app > footer',
      title: t('Time'),
      text: t('%1 plays. Drag along the ruler to scrub, in a simulation too.', key('time.play')),
    },
    {
      selector: '.app > header',
      title: t('Your work is kept'),
      text: t(
        'This browser stores each edit, with earlier versions under Open. The gallery is there too, and %1 finds any action.',
        key('help.palette'),
      ),
    },
  ]);
  let at = $state(0);
  let box = $state.raw<DOMRect>();
  const stop = $derived(stops[at]);
  const isLast = $derived(at === stops.length - 1);
  /** Below what it speaks of, or else above it, or else beside it. */
  const place = $derived.by(() => {
    if (!box) return { x: 0, y: 0 };
    const x = Math.max(GAP, Math.min(box.x + (box.width - WIDTH) / 2, innerWidth - WIDTH - GAP));
    if (box.bottom + HEIGHT < innerHeight) return { x, y: box.bottom + GAP };
    if (box.top > HEIGHT + GAP) return { x, y: box.top - HEIGHT - GAP };
    return {
      x:
        box.x > WIDTH + GAP
          ? box.x - WIDTH - GAP
          : Math.min(box.right + GAP, innerWidth - WIDTH - GAP),
      y: box.y + GAP,
    };
  });

  async function measure(): Promise<void> {
    const { panel, selector = '' } = stop;
    if (panel) await dock.reveal(panel);
    box = (
      panel ? dock.elementOf(panel) : document.querySelector(selector)
    )?.getBoundingClientRect();
  }

  watch(() => at, measure);
</script>

<svelte:window onresize={measure} onkeydown={({ key }) => key === 'Escape' && onclose()} />

{#if box}
  <div
    class="light"
    style:left="{box.x}px"
    style:top="{box.y}px"
    style:width="{box.width}px"
    style:height="{box.height}px"
  ></div>
  <div
    class="popup column"
    role="dialog"
    aria-label={t('Tour')}
    style:left="{place.x}px"
    style:top="{place.y}px"
    style:width="{WIDTH}px"
    style:min-height="{HEIGHT}px"
  >
    <b>{stop.title}</b>
    <p aria-live="polite">{stop.text}</p>
    <div class="buttons">
      <span class="muted">{at + 1} / {stops.length}</span>
      <button onclick={onclose}>{t('Close')}</button>
      <button disabled={!at} onclick={() => at--}>{t('Back')}</button>
      <button
        class="primary"
        onclick={() => (isLast ? onclose() : at++)}
        {@attach (button) => button.focus()}
      >
        {isLast ? t('Done') : t('Next')}
      </button>
    </div>
  </div>
{/if}

<style>
  .light {
    position: fixed;
    z-index: 8;
    box-shadow:
      inset 0 0 0 2px var(--accent),
      0 0 0 200vmax #0007;
    pointer-events: none;
  }

  .popup {
    position: fixed;
    z-index: 9;
    padding: 14px 16px;
    font-size: 13px;
  }

  b {
    font-size: 15px;
  }

  p {
    flex: 1;
    margin: 6px 0 10px;
  }

  .buttons {
    display: flex;
    align-items: center;
    gap: 4px;
  }

  span {
    flex: 1;
  }

  .primary {
    padding-inline: 16px;
  }
</style>
