// All that is wrong in a scene: what the evaluator knows, and the checks that the player does without.

import type { Evaluator } from '../../graph/evaluate/evaluator.ts';
import type { Diagnostic } from '../../graph/plan/graph.ts';
import { fieldWarningsIn } from './field-warnings.ts';
import { missingAttributesIn } from './missing-attributes.ts';
import { missingUvsIn } from './missing-uvs.ts';
import { instanceProblemsIn } from './instances.ts';
import { unusedWiresIn } from './unused-wires.ts';

/** With `thorough`, it first runs the costly nodes that nothing has asked for. */
export function nodeDiagnosticsOf(evaluator: Evaluator, thorough: boolean): Diagnostic[] {
  return [
    ...evaluator.diagnostics(thorough),
    ...unusedWiresIn(evaluator.version.document.items),
    ...instanceProblemsIn(evaluator, thorough),
    ...fieldWarningsIn(evaluator),
    ...missingAttributesIn(evaluator, thorough),
  ];
}

/** Those of the nodes, and those that matter only where meshes are shaded. */
export function diagnosticsOf(evaluator: Evaluator, thorough: boolean): Diagnostic[] {
  return [...nodeDiagnosticsOf(evaluator, thorough), ...missingUvsIn(evaluator, thorough)];
}
