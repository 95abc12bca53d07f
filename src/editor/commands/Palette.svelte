<!-- Every action, command, node and example, by typing part of its name. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { titleOf, type Actions } from './actions.svelte.ts';
  import type { Scenes } from '../scenes.svelte.ts';
  import { EXAMPLES } from '../examples.ts';
  import { named, t } from '../locale.svelte.ts';
  import Chooser from '../schematic/Chooser.svelte';
  import type { Answer } from '../schematic/question.ts';
  import { inWords } from '../wording.ts';
  import { keymap } from './keymap.svelte.ts';

  interface Props {
    actions: Actions;
    scenes: Scenes;
    onclose: () => void;
  }

  let { actions, scenes, onclose }: Props = $props();
  const WIDTH = 520;

  const answers = untrack((): Answer[] => {
    const { editor, notices } = scenes;
    const entries = [...actions.all.values()].map(({ id, label, path = '', help = '', state }) => {
      const { refusal, asks } = state?.() ?? {};
      const place = path.split('/').map(titleOf).join(' › ');
      return {
        label: asks ? `${label}…` : label,
        note: keymap.hintFor(id) ?? place,
        help: refusal ? inWords(refusal, editor.scene) : help,
        keywords: `${id} ${place}`,
        isGreyed: !!refusal,
        choose: () => actions.run(id),
      };
    });
    const rank = ({ isGreyed, note }: Answer): number => 2 * Number(isGreyed) + Number(!note);
    return [
      ...entries.sort((a, b) => rank(a) - rank(b)),
      ...(editor.schematic?.nodeOffers() ?? []).map((answer) => ({
        ...answer,
        note: t('Add a node'),
      })),
      ...EXAMPLES.map((example) => ({
        label: named(example.name),
        note: t('Examples'),
        choose: () => notices.attempt(() => scenes.openExample(example)),
      })),
    ];
  });
</script>

<Chooser
  question={{ prompt: t('Search all actions…'), answers }}
  at={{ x: (innerWidth - WIDTH) / 2, y: 64 }}
  width={WIDTH}
  {onclose}
/>
