<script lang="ts">
  import type { Desk } from '../desk.svelte.ts';
  import { t } from '../locale.svelte.ts';
  import { consoleOf } from './console.ts';
  import Prompt, { type Suggestion } from './Prompt.svelte';

  let { desk }: { desk: Desk } = $props();
  const { entries, transcript, enter } = $derived(consoleOf(desk));
  const EXAMPLE = "await scene.command('item.create', { type: 'locator' })";
  let text = $state('');

  function suggest(): Suggestion[] {
    const { start, names } = entries.complete(text);
    if (start === text.length && !text.endsWith('.')) return [];
    return names
      .map((label) => ({ label, text: text.slice(0, start) + label }))
      .filter((own) => own.text !== text);
  }
</script>

<Prompt
  name="console"
  label={t('JavaScript')}
  placeholder={t('Type JavaScript. Shift+Enter starts a new line.')}
  lines={transcript.lines}
  bind:text
  {suggest}
  isUnfinished={(code) => entries.isUnfinished(code)}
  onenter={enter}
>
  {t(
    'What you type here runs in this page. The open scene is “scene”, and each entry is one undo step.',
  )}
  <code>{EXAMPLE}</code>
</Prompt>

<style>
  code {
    display: block;
    margin-top: 8px;
  }
</style>
