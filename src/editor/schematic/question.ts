// A list that the user picks from, at a point on the board.

import type { NodeStyle } from '../node-styles.ts';
import type { Point } from '../../commands/layout/card.ts';

export interface Answer {
  readonly label: string;
  /** Shown at the right, and searched. */
  readonly note?: string;
  readonly help?: string;
  /** What it is called in every language, the likeliest first. Typed in full, these rank as the label does. */
  readonly names?: readonly string[];
  readonly keywords?: string;
  /** It cannot be chosen, and its help says why. */
  readonly isGreyed?: boolean;
  readonly style?: Partial<NodeStyle>;
  choose(): void;
}

export interface Question {
  readonly at: Point;
  readonly prompt: string;
  readonly answers: readonly Answer[];
}

/** Every word must be found. A match in the label ranks above one elsewhere. */
export function search(answers: readonly Answer[], query: string): Answer[] {
  const wanted = query.trim().toLowerCase();
  const words = wanted.split(/[\s.:]+/);
  const rankOf = ({ label, note = '', names = [], keywords = '', help = '' }: Answer): number => {
    const name = label.toLowerCase();
    const exact = [label, ...names].findIndex((own) => own.toLowerCase() === wanted);
    if (exact >= 0) return exact / (names.length + 1);
    if (name.startsWith(wanted)) return 1;
    const texts = [name, `${name} ${note} ${keywords}`, `${name} ${help}`];
    const starts = texts.map((text) => text.toLowerCase().split(/[^\p{L}\p{N}]+/u));
    const found = starts.findIndex((list) =>
      words.every((word) => list.some((w) => w.startsWith(word))),
    );
    if (found >= 0) return found + 2;
    return name.includes(wanted) ? 5 : Infinity;
  };
  return answers
    .map((answer) => ({ answer, rank: rankOf(answer) + (answer.isGreyed ? 2.5 : 0) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .map(({ answer }) => answer);
}
