<script lang="ts">
  import { Database, Flame } from '@lucide/svelte';
  import { parseQuantity } from '../../commands/quantity.ts';
  import { InputError } from '../../document/errors.ts';
  import { framesOf } from '../../simulate/bake.ts';
  import type { Editor } from '../editor.svelte.ts';
  import NumberField from '../inspector/NumberField.svelte';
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
  const count = (value: number): string => value.toLocaleString('en', { maximumFractionDigits: 1 });

  /** A drag would drop frames on its way, so only a typed budget counts. */
  function setBudget(text: string, gesture?: object): void {
    if (gesture) return;
    void notices.attempt(async () => {
      const megabytes = parseQuantity(text.replace(/mb\s*$/i, ''), 'float', editor.range.fps);
      if (megabytes < 0) throw new InputError('the budget cannot be below 0');
      await simulations.setBudget(1e6 * megabytes);
    });
  }
</script>

<button
  title="Simulate every frame of the range into the cache"
  disabled={simulations.baking !== undefined}
  onclick={() => notices.attempt(() => simulations.bake())}
>
  <Flame size={15} color="var(--cached)" />Bake
</button>
<button
  class="icon"
  popovertarget={id}
  aria-label="Cache"
  title="The cache of simulated frames"
  onclick={() => simulations.refreshStatus()}
>
  <Database size={15} />
</button>
<div {id} popover class="popup" role="group" aria-label="Cached frames">
  <h2>Simulation cache</h2>
  <p class="muted">All scenes in this browser share it. What is dropped is simulated again.</p>
  <dl>
    <dt>This scene</dt>
    <dd>{count(frames)} of {count(last - first + 1)} frames</dd>
    <dt>Steps computed</dt>
    <dd aria-label="Steps computed" title="Since the scene was opened">{count(steps)}</dd>
    <dt>In use</dt>
    <dd>{count(size / 1e6)} MB</dd>
    <dt>Budget</dt>
    <dd>
      <NumberField
        label="Budget"
        unit={{ symbol: 'MB', scale: 1, step: 0 }}
        value={budget / 1e6}
        onchange={setBudget}
      />
    </dd>
  </dl>
  <button disabled={!size} onclick={() => notices.attempt(() => simulations.clear())}>
    Clear the cache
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
    margin: 0;
  }

  div button {
    justify-content: center;
    width: 100%;
    background: var(--hover);
  }
</style>
