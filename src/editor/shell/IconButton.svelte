<!-- A button that shows only an icon. Its label is its tooltip too, unless it is given a title. -->
<script lang="ts">
  import type { Focus } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';

  interface Props extends HTMLButtonAttributes {
    icon: typeof Focus;
    label: string;
    size?: number;
    muted?: boolean;
  }

  let { icon: Icon, label, size = 15, muted, ...rest }: Props = $props();
</script>

<button class="icon" class:muted aria-label={label} title={label} {...rest}><Icon {size} /></button>
