<!-- The picker works in sRGB, and channels hold linear RGB. Brightness above white is kept apart, as a factor. -->
<script lang="ts">
  import 'vanilla-colorful/hex-color-picker.js';
  import { Pipette } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import { parseQuantity } from '../../commands/syntax/quantity.ts';
  import { hexOf, linearOf } from '../display.ts';
  import { editsText } from '../drafts.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { loadSetting, saveSetting } from '../settings.svelte.ts';
  import NumberField from './NumberField.svelte';
  import { colorPicker, type ColorRequest } from './color-picker.svelte.ts';
  import IconButton from '../shell/IconButton.svelte';

  let props: { pick: ColorRequest } = $props();
  const pick = untrack(() => props.pick);
  const WIDTH = 220;
  const HEIGHT = 250;
  const RECENT = 8;
  const { left, right, top } = pick.swatch.getBoundingClientRect();
  const { EyeDropper } = globalThis as {
    EyeDropper?: new () => { open(): Promise<{ sRGBHex: string }> };
  };
  const recent = loadSetting<string[]>('colors', []);
  /** All that is tried until it closes is one undo step. */
  const gesture = {};
  let hex = $state(hexOf(pick.color));
  let factor = $state(Math.max(1, ...pick.color));

  function set(text: string): void {
    if (/^#?([\da-f]{3}){1,2}$/i.test(text.trim()))
      hex = hexOf(linearOf(text.trim().replace(/^#?/, '#')));
    pick.set(
      linearOf(hex).map((part) => Number((part * factor).toFixed(5))),
      gesture,
    );
  }

  function setFactor(text: string): void {
    try {
      factor = Math.max(1, parseQuantity(text.replace('×', ''), 'float', 1));
      set(hex);
    } catch {
      // The field shows the old number again.
    }
  }

  function opens(popup: HTMLElement): () => void {
    const picker = popup.firstElementChild as HTMLElement;
    popup.showPopover();
    picker.addEventListener('color-changed', (event) => set((event as CustomEvent).detail.value));
    picker.shadowRoot?.querySelector<HTMLElement>('[tabindex]')?.focus();
    return () =>
      hex !== hexOf(pick.color) &&
      saveSetting('colors', [...new Set([hex, ...recent])].slice(0, RECENT));
  }
</script>

<div
  class="popup"
  popover
  role="dialog"
  tabindex="-1"
  aria-label={pick.label}
  style:width="{WIDTH}px"
  style:left="{left > WIDTH + 16 ? left - WIDTH - 8 : right + 8}px"
  style:top="{Math.max(8, Math.min(top - 40, innerHeight - HEIGHT - 8))}px"
  ontoggle={({ newState }) =>
    newState === 'closed' && colorPicker.request === pick && (colorPicker.request = undefined)}
  {@attach opens}
>
  <hex-color-picker color={hex}></hex-color-picker>
  <div>
    <input
      aria-label={t('Hex code')}
      spellcheck="false"
      {@attach editsText(
        () => hex,
        (text) => set(text),
      )}
    />
    <span title={t('Brightness, for what glows')}>
      <NumberField
        label={t('Brightness, for what glows')}
        value={factor}
        unit={{ symbol: '×', scale: 1, step: 0.05, decimals: 2 }}
        limits={[1, Infinity]}
        onchange={setFactor}
      />
    </span>
    {#if EyeDropper}
      <IconButton
        icon={Pipette}
        size={14}
        label={t('Pick from the screen')}
        onclick={() =>
          new EyeDropper().open().then(
            ({ sRGBHex }) => set(sRGBHex),
            () => undefined,
          )}
      />
    {/if}
  </div>
  <div>
    {#each new Set([hexOf(pick.color), ...recent]) as color (color)}
      <button
        class="swatch"
        aria-label={color}
        title={color}
        style:background={color}
        onclick={() => set(color)}
      ></button>
    {/each}
  </div>
</div>

<style>
  .popup {
    margin: 0;
    padding: 10px;
  }

  hex-color-picker {
    width: 100%;
    height: 160px;
  }

  hex-color-picker::part(hue) {
    flex-basis: 18px;
  }

  hex-color-picker::part(saturation-pointer),
  hex-color-picker::part(hue-pointer) {
    width: 16px;
    height: 16px;
  }

  .popup > div {
    display: flex;
    gap: 4px;
    margin-top: 8px;
  }

  input,
  span {
    flex: 1;
    width: 0;
  }

  .swatch {
    width: 18px;
    height: 18px;
    padding: 0;
    box-shadow: inset 0 0 0 1px #8885;
  }
</style>
