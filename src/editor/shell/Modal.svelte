<script lang="ts">
  import type { Snippet } from 'svelte';
  import { t } from '../locale.svelte.ts';

  interface Props {
    title: string;
    /** What the button that agrees says. Without one, the dialog can only be closed. */
    action?: string;
    width?: number;
    /** Whether Enter, as it opens, cancels. */
    focusesCancel?: boolean;
    onsubmit?(): void;
    oncancel(): void;
    children: Snippet;
    /** Further buttons, before the one that agrees. */
    buttons?: Snippet;
  }

  let {
    title,
    action,
    width = 480,
    focusesCancel,
    onsubmit,
    oncancel,
    children,
    buttons,
  }: Props = $props();

  function opens(dialog: HTMLDialogElement): () => void {
    const before = document.activeElement as HTMLElement | null;
    dialog.showModal();
    dialog
      .querySelector<HTMLElement>(focusesCancel ? '.cancel' : '[aria-required="true"]')
      ?.focus();
    return () => before?.focus();
  }
</script>

<dialog class="popup" style:width="{width}px" aria-label={title} onclose={oncancel} {@attach opens}>
  <form
    onsubmit={(event) => {
      event.preventDefault();
      onsubmit?.();
    }}
  >
    <h1>{title}</h1>
    {@render children()}
    <footer>
      <button type="button" class="cancel" onclick={oncancel}>
        {action ? t('Cancel') : t('Close')}
      </button>
      {@render buttons?.()}
      {#if action}<button class="primary">{action}</button>{/if}
    </footer>
  </form>
</dialog>

<style>
  dialog {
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

  footer :global(button) {
    padding: 6px 16px;
  }
</style>
