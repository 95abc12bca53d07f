// Light or dark. The colours are in theme.css, and canvases take them from here.

import { Color, SRGBColorSpace } from 'three';
import { message } from './locale.svelte.ts';
import { loadSetting, saveSetting } from './settings.svelte.ts';

export const THEMES = ['dark', 'light', 'system'] as const;
export const THEME_LABELS = {
  dark: message('Dark theme'),
  light: message('Light theme'),
  system: message('Theme of the system'),
};
const NAMES = [
  'ground',
  'panel',
  'raised',
  'hover',
  'line',
  'text',
  'muted',
  'accent',
  'error',
] as const;
const INK_LIGHTNESS = 0.37;

class Theme {
  choice = $state<(typeof THEMES)[number]>('dark');
  /** As `#rrggbb`. */
  colors = $state.raw({} as Record<(typeof NAMES)[number], string>);
  private isLight = $state(false);
  private readonly inks = new Map<string, string>();

  start(): void {
    this.choice = THEMES.find((name) => name === loadSetting<string>('theme', '')) ?? 'dark';
    matchMedia('(prefers-color-scheme: light)').onchange = () => this.apply();
    this.apply();
  }

  choose(choice: Theme['choice']): void {
    this.choice = choice;
    saveSetting('theme', choice);
    this.apply();
  }

  /** A pale colour that was chosen for a dark ground, as it shows on this theme's. */
  ink(color: string): string {
    if (!this.isLight) return color;
    if (!this.inks.has(color)) {
      const { h, s } = new Color(color).getHSL({ h: 0, s: 0, l: 0 }, SRGBColorSpace);
      this.inks.set(
        color,
        `#${new Color().setHSL(h, s * 0.9, INK_LIGHTNESS, SRGBColorSpace).getHexString()}`,
      );
    }
    return this.inks.get(color) as string;
  }

  private apply(): void {
    const root = document.documentElement;
    this.isLight =
      this.choice === 'system'
        ? matchMedia('(prefers-color-scheme: light)').matches
        : this.choice === 'light';
    root.dataset.theme = this.isLight ? 'light' : 'dark';
    const style = getComputedStyle(root);
    const colorOf = (name: string): string =>
      `#${new Color(style.getPropertyValue(`--${name}`)).getHexString()}`;
    this.colors = Object.fromEntries(NAMES.map((name) => [name, colorOf(name)])) as Theme['colors'];
  }
}

export const theme = new Theme();
