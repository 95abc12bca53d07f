// What can be done in the viewport by name, and so by key.

import { drawnAs } from '../../kit/item-traits.ts';
import type { Backend } from '../../view/graphics.ts';
import { section, type Action } from '../commands/actions.svelte.ts';
import type { Editor } from '../editor.svelte.ts';
import { message, t } from '../locale.svelte.ts';
import { backend } from './backend.svelte.ts';
import { options, type Options } from './options.svelte.ts';

const TOOLS = {
  none: message('Select only'),
  move: message('Move'),
  rotate: message('Rotate'),
  scale: message('Scale'),
};
const NEXT_SURFACES = { shaded: 'both', both: 'wire', wire: 'shaded' } as const;

export function viewportActions(editor: Editor): Action[] {
  const toggle = (name: keyof Options): [() => void, () => boolean] => [
    () => options.set({ [name]: !options.current[name] }),
    () => !!options.current[name],
  ];

  /** The selected camera, or else the first. */
  function lookThrough(): void {
    const ids = [...[...editor.selection].reverse(), ...editor.items.keys()];
    const camera = ids
      .map((id) => editor.item(id))
      .find((item) => item && drawnAs(item) === 'camera');
    if (!camera)
      editor.notices.show('done', t('The scene has no camera. Add one in the schematic.'));
    editor.through = editor.through === undefined ? camera?.id : undefined;
  }

  /** The tick is on the one in use, which need not be the one that was chosen. */
  const drawsWith = (chosen: Backend): [() => void, () => boolean] => [
    () => backend.choose(chosen),
    () => backend.inUse === chosen,
  ];

  return [
    ...(Object.keys(TOOLS) as Options['tool'][]).flatMap((tool) =>
      section(message('View/Handles'), [
        `tool.${tool}`,
        t(TOOLS[tool]),
        () => options.set({ tool }),
        () => options.current.tool === tool,
      ]),
    ),
    ...section(
      'View/Handles',
      ['tool.snap', t('Snap'), ...toggle('snaps')],
      ['tool.local', t("Along the item's own axes"), ...toggle('isLocal')],
    ),
    ...section(
      message('View/Viewport'),
      ['viewport.guides', t('Grid and markers'), ...toggle('showsGuides')],
      [
        'viewport.wireframe',
        t('Wireframe'),
        () => options.set({ surfaces: NEXT_SURFACES[options.current.surfaces] }),
        () => options.current.surfaces !== 'shaded',
      ],
      ['viewport.paths', t('Motion paths'), ...toggle('showsPaths')],
      [
        'viewport.camera',
        t('Look through a camera'),
        lookThrough,
        () => editor.through !== undefined,
      ],
      ['viewport.webgpu', t('Draw with WebGPU'), ...drawsWith('webgpu')],
      ['viewport.webgl2', t('Draw with WebGL 2'), ...drawsWith('webgl2')],
    ),
  ];
}
