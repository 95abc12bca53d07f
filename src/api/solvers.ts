// Nodes with a state, and nodes that read other times.

export { defineTemporal } from '../kit/define-temporal.ts';
export {
  defineSolver,
  type SolverDeclaration,
  type SolverStep,
} from '../simulate/define-solver.ts';
export { defineStateful } from '../simulate/define-stateful.ts';
export {
  /** @deprecated Extend the `particleSim` type, or add a solver of your own with `defineSolver`. */
  simulate,
} from '../simulate/particles/solver.ts';
