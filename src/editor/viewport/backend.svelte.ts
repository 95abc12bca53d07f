// Which back end the viewport and its renders draw with. This browser keeps the user's choice.

import type { Backend } from '../../view/graphics.ts';
import { Setting } from '../settings.svelte.ts';

export const backend = new (class {
  /** What the viewport draws with now. */
  inUse = $state<Backend>();
  /** Why WebGPU is not used, though it is the choice. It holds until the user chooses again, or the page is loaded again. */
  refusal = $state<string>();
  /** Whether the user has chosen since the page was loaded, and so waits for an answer. */
  isAsked = false;
  private readonly choice = new Setting<Backend>('backend', 'webgpu');

  get chosen(): Backend {
    return this.choice.current === 'webgl2' ? 'webgl2' : 'webgpu';
  }

  /** What the next renderer is to start with. */
  get wanted(): Backend {
    return this.refusal === undefined ? this.chosen : 'webgl2';
  }

  choose(chosen: Backend): void {
    this.choice.current = chosen;
    this.refusal = undefined;
    this.isAsked = true;
  }
})();
