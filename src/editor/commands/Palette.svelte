<!-- Every action, command, node and example, by typing part of its name. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Desk } from '../desk.svelte.ts';
  import { EXAMPLES } from '../examples.ts';
  import { named, t } from '../locale.svelte.ts';
  import Chooser from '../schematic/Chooser.svelte';
  import type { Answer } from '../schematic/question.ts';
  import { inWords } from '../wording.ts';
  import { titleOf } from './actions.ts';
  import { keymap } from './keymap.svelte.ts';

  let { desk }: { desk: Desk } = $props();
  const WIDTH = 520;

  const answers = untrack((): Answer[] => {
    const actions = [...desk.actions.values()].map(({ id, label, path = '', help = '', state }) => {
      const { refusal, asks } = state?.() ?? {};
      const place = path.split('/').map(titleOf).join(' › ');
      return {
        label: asks ? `${label}…` : label,
        note: keymap.hintFor(id) ?? place,
        help: refusal ? inWords(refusal, desk.editor) : help,
        keywords: `${id} ${place}`,
        isGreyed: !!refusal,
        look: {},
        choose: () => desk.act(id),
      };
    });
    const rank = ({ isGreyed, note }: Answer): number => 2 * Number(isGreyed) + Number(!note);
    return [
      ...actions.sort((a, b) => rank(a) - rank(b)),
      ...(desk.editor.schematic?.nodeOffers() ?? []).map((answer) => ({
        ...answer,
        note: t('Add a node'),
      })),
      ...EXAMPLES.map((example) => ({
        label: named(example.name),
        note: t('Examples'),
        help: '',
        look: {},
        choose: () => desk.notices.attempt(() => desk.openExample(example)),
      })),
    ];
  });
</script>

<Chooser
  question={{ prompt: t('Search all actions…'), answers }}
  at={{ x: (innerWidth - WIDTH) / 2, y: 64 }}
  width={WIDTH}
  onclose={() => desk.dialog === 'palette' && (desk.dialog = undefined)}
/>
