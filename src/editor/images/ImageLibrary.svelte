<script lang="ts">
  import { ImageOff, Replace, Sun } from '@lucide/svelte';
  import { invoke } from '../../commands/syntax/parse.ts';
  import { toSrgb } from '../../media/images/sample.ts';
  import { MAX_SIDE, sizeOfImage } from '../../media/images/size.ts';
  import { memoryOf, sideWithin } from '../../view/images.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { chooseFiles, openerOf } from '../files.ts';
  import { importFiles } from '../importing.ts';
  import NumberField from '../inspector/NumberField.svelte';
  import { t } from '../locale.svelte.ts';
  import { saveSetting } from '../settings.svelte.ts';
  import { groupsOf, lightCommands, type ImageGroup, type SceneImage } from './library.ts';
  import { miniatureOf } from './miniatures.ts';
  import IconButton from '../shell/IconButton.svelte';

  let { editor }: { editor: Editor } = $props();
  const SIDE = 44;
  const IMAGES = ['.png', '.jpg', '.jpeg', '.webp', '.hdr', '.exr'];
  const groups = $derived(groupsOf(editor.composed));
  const files = $derived(
    groups.flatMap(({ pictures }) => pictures.flatMap(({ file }) => file ?? [])),
  );
  const side = $derived(sideWithin(editor.imageBudget, files));
  const megabytes = (bytes: number): string => t('%1 MB', bytes / 1e6);
  const taken = $derived(megabytes(files.reduce((sum, file) => sum + memoryOf(file, side), 0)));

  function describe({ pictures }: ImageGroup): string {
    const [{ file }] = pictures;
    if (!file) return t('Missing or damaged');
    const size = `${sizeOfImage(file.bytes).join(' × ')} ${file.type.toUpperCase()}`;
    return `${pictures.length > 1 ? `${t('Cube')}, ` : ''}${size}, ${megabytes(pictures.length * memoryOf(file))}`;
  }

  async function paint(canvas: HTMLCanvasElement, bytes: Uint8Array): Promise<void> {
    const pixels = await miniatureOf(bytes);
    if (!pixels) return;
    const { width, height, data } = pixels;
    const small = new Uint8ClampedArray(4 * SIDE * SIDE).map((_, at) => {
      const [x, y] = [
        (((at >> 2) % SIDE) * width) / SIDE,
        (Math.floor(at / 4 / SIDE) * height) / SIDE,
      ].map(Math.floor);
      const value = data[4 * (y * width + x) + (at % 4)];
      return data instanceof Float32Array ? 255 * toSrgb(value) : value;
    });
    canvas.getContext('2d')?.putImageData(new ImageData(small, SIDE), 0, 0);
  }

  async function relink({ path }: SceneImage): Promise<void> {
    const chosen = await chooseFiles(IMAGES);
    const [file] = chosen.keys();
    if (file)
      await editor.perform(t('Relink'), [invoke('file.relink', { path, file })], {
        open: openerOf(chosen),
      });
  }

  function setBudget(text: string): void {
    editor.imageBudget = 1e6 * Math.max(1, parseFloat(text) || editor.imageBudget / 1e6);
    saveSetting('imageBudget', editor.imageBudget);
  }
</script>

<ul aria-label={t('Images')}>
  {#each groups as group (group.pictures[0].path)}
    {@const broken = group.pictures.find(({ file }) => !file)}
    {@const { file } = broken ?? group.pictures[0]}
    <li>
      <button
        title={t('Select its nodes')}
        onclick={() => editor.select(group.pictures.flatMap(({ users }) => users))}
      >
        {#if file}
          <canvas width={SIDE} height={SIDE} {@attach (canvas) => void paint(canvas, file.bytes)}
          ></canvas>
        {:else}
          <span class="lost"><ImageOff size={20} /></span>
        {/if}
        <span class="clip">
          {group.name}<br />
          <span class={broken ? 'error' : 'muted'}>
            {describe(broken ? { ...group, pictures: [broken] } : group)}
          </span>
        </span>
      </button>
      <IconButton
        icon={Sun}
        size={14}
        muted
        label={t('Light the scene with %1', group.name)}
        title={t('Light the scene with it')}
        onclick={() => editor.perform(t('Light with image'), lightCommands(editor.composed, group))}
      />
      <IconButton
        icon={Replace}
        size={14}
        muted
        label={t('Relink %1', group.name)}
        title={t('Choose another file in its place')}
        disabled={group.pictures.length > 1 && !broken}
        onclick={() => editor.notices.attempt(() => relink(broken ?? group.pictures[0]))}
      />
    </li>
  {:else}
    <li class="muted none">{t('The scene has no images.')}</li>
  {/each}
</ul>
<button
  onclick={() => editor.notices.attempt(async () => importFiles(editor, await chooseFiles(IMAGES)))}
>
  {t('Add images…')}
</button>
<div class="budget">
  <span>{t('Memory budget')}</span>
  <NumberField
    label={t('Memory budget')}
    unit={{ symbol: 'MB', scale: 1, step: 2 }}
    whole
    value={editor.imageBudget / 1e6}
    onchange={setBudget}
  />
</div>
<p class="muted">
  {side < MAX_SIDE
    ? t('They take %1, shown at most %2 pixels wide. Exports keep their full size.', taken, side)
    : t('They take %1.', taken)}
</p>

<style>
  ul {
    margin: 0;
    padding: 0;
  }

  li,
  .budget {
    display: flex;
    align-items: center;
  }

  li > button:first-child {
    gap: 10px;
    text-align: left;
  }

  .clip {
    flex: 1;
  }

  canvas,
  .lost {
    display: grid;
    flex: none;
    place-items: center;
    width: 44px;
    height: 44px;
    border-radius: 4px;
    background: var(--field);
  }

  .lost,
  .error {
    color: var(--error);
  }

  .none,
  .budget,
  p {
    margin: 0;
    padding: 6px 8px;
  }

  .budget span {
    flex: 2;
  }
</style>
