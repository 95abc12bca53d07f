<!-- Dockview owns the panels' frames. Their contents, tabs and header controls are mounted into those. -->
<script lang="ts">
  import 'dockview/dist/styles/dockview.css';
  import './dock.css';
  import { createDockview } from 'dockview';
  import { mount, onMount, unmount, untrack, type Component } from 'svelte';
  import type { Desk } from '../desk.svelte.ts';
  import { locale } from '../locale.svelte.ts';
  import Header from './Header.svelte';
  import type { PanelName } from './layouts.ts';
  import Panel from './Panel.svelte';
  import Tab from './Tab.svelte';

  let { desk }: { desk: Desk } = $props();
  let container: HTMLElement;

  function rendererOf<Props extends object>(
    component: Component<Props>,
    props: Props,
    className: string,
  ): { element: HTMLElement; init(): void; dispose(): void } {
    const element = Object.assign(document.createElement('div'), { className });
    let mounted: object | undefined;
    return {
      element,
      init: () => void (mounted ??= mount(component, { target: element, props })),
      dispose: () => void (mounted && unmount(mounted)),
    };
  }

  onMount(() => {
    const api = createDockview(container, {
      theme: { name: 'rigwire', className: 'dockview-theme-dark rigwire', dndTabIndicator: 'line' },
      dndStrategy: 'pointer',
      disableFloatingGroups: true,
      announcements: false,
      defaultTabComponent: 'tab',
      createComponent: ({ id }) => rendererOf(Panel, { desk, name: id as PanelName }, 'holder'),
      createTabComponent: ({ id }) => rendererOf(Tab, { desk, name: id as PanelName }, 'holder'),
      createRightHeaderActionComponent: (group) =>
        rendererOf(Header, { desk, holds: (name) => group.activePanel?.id === name }, 'controls'),
    });
    api.layout(container.clientWidth, container.clientHeight);
    desk.dock.start(api);
    return () => api.dispose();
  });

  $effect(() => {
    void locale.translator;
    untrack(() => desk.dock.retitle());
  });
</script>

<main bind:this={container}></main>

<style>
  main {
    flex: 1;
    min-height: 0;
  }
</style>
