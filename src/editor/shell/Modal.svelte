<script lang="ts">
  import type { Snippet } from 'svelte';
  import { t } from '../locale.svelte.ts';

  interface Props {
    title: string;
    /** What the button that agrees says. */
    action: string;
    /** Whether Enter, as it opens, cancels. */
    isWary?: boolean;
    onsubmit(): void;
    oncancel(): void;
    children: Snippet;
  }

  let { title, action, isWary, onsubmit, oncancel, children }: Props = $props();

  function opens(dialog: HTMLDialogElement): () => void {
    const before = document.activeElement as HTMLElement | null;
    dialog.showModal();
    dialog.querySelector<HTMLElement>(isWary ? '.cancel' : '[aria-required="true"]')?.focus();
    return () => before?.focus();
  }
</script>

<dialog class="popup" aria-label={title} onclose={oncancel} {@attach opens}>
  <form onsubmit={(event) => (event.preventDefault(), onsubmit())}>
    <h1>{title}</h1>
    {@render children()}
    <footer>
      <button type="button" class="cancel" onclick={oncancel}>{t('Cancel')}</button>
      <button class="primary">{action}</button>
    </footer>
  </form>
</dialog>

<style>
  dialog {
    width: 480px;
    padding: 16px 18px;
  }

  dialog::backdrop {
    background: #0008;
  }

  h1 {
    margin: 0 0 6px;
    font-size: 15px;
  }

  footer {
    display: flex;
    justify-content: end;
    gap: 8px;
    margin-top: 14px;
  }

  button {
    padding: 6px 16px;
  }

  .primary,
  .primary:hover:enabled {
    background: var(--accent);
    color: var(--ground);
    font-weight: 600;
  }
</style>
