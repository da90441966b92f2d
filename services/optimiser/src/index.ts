export { answer, OPTIMISER_VERSION, problemOf } from "./answer.ts";
export { type SolverOptions, startSolver } from "./solver.ts";
export { vet } from "./vet.ts";
