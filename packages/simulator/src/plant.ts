import { event, present, type ReadingsReceived, type SetpointsIssued } from "@sunshift/contracts";
import { advanceFloor, balance, type Floor } from "@sunshift/physics";
import { type Decider, evolveView, initialView, isSettled, type RunView } from "@sunshift/run";
import { type Spell, spellsOf, UNWORN, type Wear, wearAfterStep } from "./breakdowns.ts";
import { type Outturn, stateReadings, stepReadings } from "./readings.ts";

/** The truth is kept apart from the view, which holds only what the services have made of it. */
interface SimulatedState {
  readonly view: RunView;
  readonly spells: readonly (readonly Spell[])[];
  readonly wear: readonly Wear[];
  readonly floor: Floor;
  readonly energyKwh: readonly number[];
  /** Sent once the services have settled. */
  readonly unsent?: ReadingsReceived;
}

function afterStep(outturn: Outturn, state: SimulatedState, issued: SetpointsIssued): SimulatedState {
  const { site, day } = state.view;
  const { step } = issued;
  const setpoints = present(issued.setpoints, "the setpoints");
  const down = state.wear.flatMap(({ repairStepsLeft }, machine) => (repairStepsLeft > 0 ? [machine] : []));
  const { floor, started, ended, working, loadKw } = advanceFloor(
    site,
    state.floor,
    step,
    down,
    setpoints.nextOperations,
  );
  const facts = {
    availableKw: outturn.availableKw.map(({ values }) => values[step]),
    baseLoadKw: outturn.baseLoadKw[step],
    machineLoadKw: loadKw,
    energyKwh: state.energyKwh,
  };
  const flows = balance(site, day, facts, setpoints);
  const wear = state.wear.map((worn, machine) => wearAfterStep(state.spells[machine], worn, working.includes(machine)));
  const changed = wear
    .map(({ repairStepsLeft }, machine) => ({ machine, down: repairStepsLeft > 0 }))
    .filter((now) => now.down !== down.includes(now.machine));
  const readings = [
    ...stepReadings(site, day, step, { flows, started, ended, changed }),
    ...stateReadings(site, day, step + 1, outturn, flows.energyKwh),
  ];
  return { ...state, wear, floor, energyKwh: flows.energyKwh, unsent: { readings, completesStep: step + 1 } };
}

/**
 * A plant that obeys its setpoints as a shop floor would. It waits for each step to settle, so a run repeats exactly
 * under any host; and it is a fold of the log, so it can take up a run at any point.
 */
export function simulatedPlant(outturn: Outturn): Decider<SimulatedState> {
  return {
    service: "simulator",
    version: 1,

    initial(run) {
      const view = initialView(run);
      const { site, day, floor } = view;
      const energyKwh = site.batteries.map(({ startKwh }) => startKwh);
      return {
        view,
        spells: site.machines.map((machine) => spellsOf(machine, day, run.seed)),
        wear: site.machines.map(() => UNWORN),
        floor,
        energyKwh,
        unsent: { readings: stateReadings(site, day, 0, outturn, energyKwh), completesStep: 0 },
      };
    },

    evolve(before, happened) {
      const state = { ...before, view: evolveView(before.view, happened) };
      if (happened.body?.$case === "setpointsIssued") return afterStep(outturn, state, happened.body.value);
      return happened.body?.$case === "readingsReceived" ? { ...state, unsent: undefined } : state;
    },

    decide: ({ view, unsent }) =>
      unsent && isSettled(view) ? event({ $case: "readingsReceived", value: unsent }) : undefined,
  };
}
