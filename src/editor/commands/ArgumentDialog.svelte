<!-- A form for a command's arguments, made from its declaration. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { valuesFor } from '../../commands/completion.ts';
  import { isRequired } from '../../commands/define-command.ts';
  import { whyDisabled } from '../../commands/run/dispatch.ts';
  import { hasOperator } from '../../commands/run/operators.ts';
  import type { Argument } from '../../commands/syntax/parse.ts';
  import { missingIn, textsOf, type Call } from '../../commands/run/resolve.ts';
  import { explained, locale, named, t } from '../locale.svelte.ts';
  import Modal from '../shell/Modal.svelte';
  import { inWords } from '../wording.ts';
  import { suggestionFor, type Question } from './prompts.svelte.ts';

  let { question }: { question: Question } = $props();
  const id = $props.id();
  const { call: start, context, answer, chooseFile } = untrack(() => question);
  const { command } = start;
  const specs = Object.entries(command.args);
  const initial = Object.fromEntries(
    specs.map(([name]) => [
      name,
      start.given.get(name)?.text ?? suggestionFor(start, name, context) ?? '',
    ]),
  );
  const texts = $state({ ...initial });
  let fault = $state<string>();

  const call: Call = $derived.by(() => {
    const given = new Map<string, Argument>();
    for (const [name, { type }] of specs) {
      const old = start.given.get(name);
      const text = type === 'number' ? locale.numbers.normalize(texts[name]) : texts[name];
      if (old && texts[name] === initial[name]) given.set(name, old);
      else if (text) given.set(name, { text, wrapped: !hasOperator({ text, wrapped: false }) });
    }
    return { command, given };
  });

  function onsubmit(): void {
    const [missing] = missingIn(call);
    const refusal = missing ? t('Give a value for “%1”.', missing) : whyDisabled(call, context);
    fault =
      refusal && inWords(refusal, { composed: context.composed(), selection: context.selection });
    if (!fault) answer(call);
  }
</script>

<Modal title={named(command.label)} action={t('Run')} {onsubmit} oncancel={() => answer()}>
  <p class="muted">{explained(command.help)}</p>
  <div class="fields">
    {#each specs as [name, spec] (name)}
      {@const common = { id: `${id}-${name}`, 'aria-required': isRequired(spec) && !initial[name] }}
      {@const blank = spec.fallback ? t('The selection') : spec.optional ? t('Optional') : ''}
      <label for={common.id}><code>{name}</code></label>
      {#if spec.type === 'choice' || spec.type === 'boolean'}
        {@const options = valuesFor(spec, '', {}, context)}
        <select {...common} bind:value={texts[name]}>
          <option value="">{blank}</option>
          {#each new Set([...options, initial[name]].filter(Boolean)) as option (option)}
            <option value={option}>{named(option)}</option>
          {/each}
        </select>
      {:else if spec.type === 'file'}
        <button
          {...common}
          type="button"
          onclick={async () => (texts[name] = (await chooseFile(name)) ?? texts[name])}
        >
          {texts[name] || t('Choose…')}
        </button>
      {:else}
        <input
          {...common}
          list="{common.id}-list"
          placeholder={blank}
          spellcheck="false"
          autocomplete="off"
          bind:value={texts[name]}
        />
        <datalist id="{common.id}-list">
          {#each valuesFor(spec, texts[name], textsOf(call), context) as value (value)}<option
              {value}
            ></option>{/each}
        </datalist>
      {/if}
      <small class="muted">{explained(spec.help)}</small>
    {/each}
  </div>
  {#if fault}<p class="fault" role="alert">{fault}</p>{/if}
</Modal>

<style>
  p {
    margin: 0 0 12px;
  }

  .fields {
    display: grid;
    grid-template-columns: minmax(80px, max-content) minmax(0, 1fr);
    align-items: center;
    gap: 2px 12px;
  }

  small {
    grid-column: 2;
    margin-bottom: 7px;
    font-size: 11px;
  }

  button {
    background: var(--field);
  }

  .fault {
    margin: 6px 0 0;
    color: var(--error);
  }
</style>
