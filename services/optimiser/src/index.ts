export { answer, OPTIMISER_VERSION, problemOf } from "./answer.ts";
export { SOLVER_LIMITS, type SolverOptions, startSolver, WATCHDOG_MS } from "./solver.ts";
export { vet } from "./vet.ts";
