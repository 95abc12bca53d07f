<!-- Dockview owns the panels' frames. Their contents, tabs and header controls are mounted into those. -->
<script lang="ts">
  import 'dockview/dist/styles/dockview.css';
  import './dock.css';
  import { createDockview } from 'dockview';
  import { mount, onMount, unmount, type Component } from 'svelte';
  import type { Application } from '../application.svelte.ts';
  import { locale } from '../locale.svelte.ts';
  import { watch } from '../reactivity.svelte.ts';
  import Header from './Header.svelte';
  import type { PanelName } from './layouts.ts';
  import Panel from './Panel.svelte';
  import Tab from './Tab.svelte';

  let { app }: { app: Application } = $props();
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
      init: () => (mounted ??= mount(component, { target: element, props })),
      dispose: () => mounted && unmount(mounted),
    };
  }

  onMount(() => {
    const api = createDockview(container, {
      theme: { name: 'rigwire', className: 'dockview-theme-dark rigwire', dndTabIndicator: 'line' },
      dndStrategy: 'pointer',
      disableFloatingGroups: true,
      announcements: false,
      defaultTabComponent: 'tab',
      createComponent: ({ id }) => rendererOf(Panel, { app, name: id as PanelName }, 'holder'),
      createTabComponent: ({ id }) =>
        rendererOf(Tab, { dock: app.dock, name: id as PanelName }, 'holder'),
      createRightHeaderActionComponent: (group) =>
        rendererOf(Header, { app, holds: (name) => group.activePanel?.id === name }, 'controls'),
    });
    api.layout(container.clientWidth, container.clientHeight);
    app.dock.start(api);
    return () => api.dispose();
  });

  watch(
    () => locale.translator,
    () => app.dock.retitle(),
  );
</script>

<main bind:this={container}></main>

<style>
  main {
    flex: 1;
    min-height: 0;
  }
</style>
