<script lang="ts">
  import { UNIT_CHOICES } from '../../commands/builtin/preferences.ts';
  import { languages } from '../../core/messages/messages.ts';
  import type { Editor } from '../editor.svelte.ts';
  import { locale, named, t } from '../locale.svelte.ts';
  import { theme, THEME_LABELS, THEMES } from '../theme.svelte.ts';

  let { editor }: { editor: Editor } = $props();
  const tags = [
    ...new Set([...languages(), navigator.language, locale.preferences.language]),
  ].sort();
  const ownName = (tag: string): string =>
    new Intl.DisplayNames(tag, { type: 'language' }).of(tag) ?? tag;
  const rows = $derived([
    { name: 'language', label: t('Language'), options: tags, labelOf: ownName },
    { name: 'distance', label: t('Distances'), options: UNIT_CHOICES.distance, labelOf: named },
    { name: 'angle', label: t('Angles'), options: UNIT_CHOICES.angle, labelOf: named },
  ] as const);
</script>

{#each rows as { name, label, options, labelOf } (name)}
  <label>
    {label}
    <select
      aria-label={label}
      value={locale.preferences[name]}
      onchange={({ currentTarget: { value } }) => editor.run(label, 'pref.value', { name, value })}
    >
      {#each options as option (option)}<option value={option}>{labelOf(option)}</option>{/each}
    </select>
  </label>
{/each}
<label>
  {t('Theme')}
  <select
    aria-label={t('Theme')}
    value={theme.choice}
    onchange={({ currentTarget }) => theme.choose(THEMES[currentTarget.selectedIndex])}
  >
    {#each THEMES as name (name)}<option value={name}>{t(THEME_LABELS[name])}</option>{/each}
  </select>
</label>

<style>
  label {
    display: grid;
    grid-template-columns: 100px minmax(0, 1fr);
    align-items: center;
    padding: 4px 8px;
  }
</style>
