// The engine's diagnostics, with those that only the editor looks for.

import type { Evaluation } from '../../graph/evaluate/evaluation.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import { diagnosticsOf } from '../../scene/checks/diagnostics.ts';
import { checkImages } from '../images/library.ts';
import { overlapsIn } from '../timeline/overlaps.ts';

export function diagnosticsByItem(evaluation: Evaluation): Map<string, Diagnostic[]> {
  checkImages(evaluation.evaluator);
  const found = [...diagnosticsOf(evaluation.evaluator, false), ...overlapsIn(evaluation)];
  const byItem = new Map<string, Diagnostic[]>();
  for (const entry of found) byItem.set(entry.item, [...(byItem.get(entry.item) ?? []), entry]);
  return byItem;
}
