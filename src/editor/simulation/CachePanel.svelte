<script lang="ts">
  import { Database, Flame } from '@lucide/svelte';
  import { parseQuantity } from '../../commands/syntax/quantity.ts';
  import { InputError } from '../../core/errors.ts';
  import { framesOf } from '../../simulate/bake.ts';
  import type { Editor } from '../editor.svelte.ts';
  import NumberField from '../inspector/NumberField.svelte';
  import { t } from '../locale.svelte.ts';
  import type { Status } from './service.ts';

  let { editor }: { editor: Editor } = $props();
  const id = $props.id();
  const { simulations, notices } = $derived(editor);
  const {
    size = 0,
    budget = 0,
    steps = 0,
    cached = [],
  } = $derived<Partial<Status>>(simulations.status ?? {});
  const [first, last] = $derived(framesOf(editor.range));
  const frames = $derived(cached.reduce((sum, [from, to]) => sum + to - from + 1, 0));

  /** A drag would drop frames on its way, so only a typed budget counts. */
  function setBudget(text: string, gesture?: object): void {
    if (gesture) return;
    void notices.attempt(async () => {
      const megabytes = parseQuantity(text.replace(/mb\s*$/i, ''), 'float', editor.range.fps);
      if (megabytes < 0) throw new InputError(t('The budget cannot be below 0.'));
      await simulations.setBudget(1e6 * megabytes);
    });
  }
</script>

<button
  title={t('Simulate every frame of the range into the cache')}
  disabled={simulations.isBaking}
  onclick={() => notices.attempt(() => editor.scene.job('Baking', (job) => simulations.bake(job)))}
>
  <Flame size={15} color="var(--cached)" />{t('Bake')}
</button>
<button
  class="icon"
  popovertarget={id}
  aria-label={t('Cache')}
  title={t('The cache of simulated frames')}
  onclick={() => simulations.refreshStatus()}
>
  <Database size={15} />
</button>
<div {id} popover class="popup" role="group" aria-label={t('Cached frames')}>
  <h2>{t('Simulation cache')}</h2>
  <p class="muted">
    {t('All scenes in this browser share it. What is dropped is simulated again.')}
  </p>
  <dl>
    <dt>{t('This scene')}</dt>
    <dd>{t('%1 of %2 frames', frames, last - first + 1)}</dd>
    <dt>{t('Steps computed')}</dt>
    <dd aria-label={t('Steps computed')} title={t('Since the scene was opened')}>
      {t('%1', steps)}
    </dd>
    <dt>{t('In use')}</dt>
    <dd>{t('%1 MB', size / 1e6)}</dd>
    <dt>{t('Budget')}</dt>
    <dd>
      <NumberField
        label={t('Budget')}
        unit={{ symbol: 'MB', scale: 1, step: 0 }}
        value={budget / 1e6}
        onchange={setBudget}
      />
    </dd>
  </dl>
  <button disabled={!size} onclick={() => notices.attempt(() => simulations.clear())}>
    {t('Clear the cache')}
  </button>
</div>

<style>
  div {
    inset: auto 10px 52px auto;
    width: 260px;
    padding: 12px;
  }

  p {
    margin: 6px 0;
  }

  dl {
    display: grid;
    grid-template-columns: 1fr 120px;
    grid-auto-rows: 26px;
    align-items: center;
    margin: 0 0 8px;
  }

  dd {
    display: flex;
  }

  div button {
    justify-content: center;
    width: 100%;
    background: var(--hover);
  }
</style>
