<script lang="ts">
  import {
    DiamondMinus,
    DiamondPlus,
    Pause,
    Play,
    SkipBack,
    SkipForward,
    Volume2,
    VolumeX,
  } from '@lucide/svelte';
  import { invoke } from '../../commands/syntax/parse.ts';
  import { parseQuantity } from '../../commands/syntax/quantity.ts';
  import { INTERPOLATIONS, type Interpolation } from '../../document/types.ts';
  import { keymap } from '../commands/keymap.svelte.ts';
  import type { Editor } from '../editor.svelte.ts';
  import NumberField from '../inspector/NumberField.svelte';
  import { named, t } from '../locale.svelte.ts';
  import CachePanel from '../simulation/CachePanel.svelte';
  import {
    curvesOfSelection,
    deleteKeys,
    interpolateKeys,
    keysAtTime,
    keySelection,
    keyTimesOf,
  } from '../keying.ts';
  import Destination from './Destination.svelte';
  import Ruler from './Ruler.svelte';
  import { voicesIn } from './speaker.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { editor }: { editor: Editor } = $props();
  const { playback } = $derived(editor);
  const { start, end, fps } = $derived(editor.range);
  const curves = $derived(curvesOfSelection(editor));
  const keyTimes = $derived(keyTimesOf(curves.values()));
  const keysHere = $derived(playback.isPlaying ? [] : keysAtTime(curves, editor.time));
  const hasSound = $derived(voicesIn(editor.evaluation.evaluator).length > 0);
  const unit = { symbol: '', scale: 1, step: 0.2 };

  function jump(direction: -1 | 1): void {
    const stops = [start, ...keyTimes, end].sort((a, b) => direction * (a - b));
    const next = stops.find((time) => direction * (time - editor.time) > 1e-5);
    if (next !== undefined) playback.seek(next);
  }

  function goToFrame(text: string): void {
    void editor.notices.attempt(async () =>
      playback.seek(parseQuantity(text, 'integer', fps) / fps),
    );
  }

  function setRange(name: string, value: string, gesture?: object): void {
    void editor.perform(t('Set range'), [invoke('scene.range', { [name]: value })], { gesture });
  }
</script>

{#snippet bound(label: string, name: string, time: number)}
  <div class="number" title={label}>
    <NumberField
      {label}
      {unit}
      whole
      value={time * fps}
      onchange={(text, gesture) => setRange(name, `(${text}) f`, gesture)}
      oncancel={(gesture) => editor.cancelGesture(gesture)}
    />
  </div>
{/snippet}

<footer>
  <IconButton icon={SkipBack} label={t('Previous key')} onclick={() => jump(-1)} />
  <button
    class="icon play"
    aria-label={playback.isPlaying ? t('Pause') : t('Play')}
    title={keymap.withHint(t('Play or pause'), 'time.play')}
    onclick={() => playback.toggle()}
  >
    {#if playback.isPlaying}<Pause size={16} />{:else}<Play size={16} />{/if}
  </button>
  <IconButton icon={SkipForward} label={t('Next key')} onclick={() => jump(1)} />
  <div class="number" title={t('Current frame')}>
    <NumberField
      label={t('Frame')}
      {unit}
      whole
      value={playback.isPlaying ? Math.round(editor.time * fps) : editor.time * fps}
      onchange={goToFrame}
    />
  </div>
  <hr />
  {@render bound(t('First frame'), 'start', start)}
  <Ruler {editor} {keyTimes} />
  {@render bound(t('Last frame'), 'end', end)}
  <div class="number">
    <NumberField
      label={t('Frames per second')}
      unit={{ ...unit, symbol: 'fps' }}
      whole
      limits={[1, 240]}
      value={fps}
      onchange={(text, gesture) => setRange('fps', text.replace(/fps$/, ''), gesture)}
      oncancel={(gesture) => editor.cancelGesture(gesture)}
    />
  </div>
  <hr />
  {#if hasSound}
    <IconButton
      icon={playback.isMuted ? VolumeX : Volume2}
      label={t('Mute')}
      aria-pressed={playback.isMuted}
      onclick={() => (playback.isMuted = !playback.isMuted)}
    />
    <hr />
  {/if}
  {#if editor.simulates}
    <CachePanel {editor} />
    <hr />
  {/if}
  <button
    title={keymap.withHint(t('Key the selected items at this frame'), 'time.key')}
    disabled={!editor.selection.size}
    onclick={() => keySelection(editor)}
  >
    <DiamondPlus size={15} color="var(--keyed)" />{t('Key')}
  </button>
  <Destination {editor} />
  <IconButton
    icon={DiamondMinus}
    label={t('Delete keys')}
    title={t("Delete the selected items' keys at this frame")}
    disabled={!keysHere.length}
    onclick={() => deleteKeys(editor, keysHere)}
  />
  <select
    aria-label={t('Interpolation')}
    title={t('How the keys at this frame lead to the next ones')}
    disabled={!keysHere.length}
    value={keysHere[0]?.key.interpolation ?? 'curve'}
    onchange={({ currentTarget }) =>
      interpolateKeys(editor, keysHere, currentTarget.value as Interpolation)}
  >
    {#each INTERPOLATIONS as name (name)}<option value={name}>{named(name)}</option>{/each}
  </select>
</footer>

<style>
  footer {
    display: flex;
    flex: none;
    align-items: center;
    gap: 4px;
    height: 46px;
    padding: 0 10px;
    border-top: 1px solid var(--line);
    background: var(--panel);
  }

  .play {
    padding: 6px;
    background: var(--raised);
    color: var(--accent);
  }

  .number {
    display: flex;
    flex: none;
    width: 56px;
  }

  hr {
    height: 22px;
    margin: 0 4px;
    border: 0;
    border-left: 1px solid var(--line);
  }

  select:disabled {
    opacity: 0.35;
  }
</style>
