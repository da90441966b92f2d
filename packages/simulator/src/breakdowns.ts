import type { Breakdowns, Day, Machine } from "@sunshift/contracts";
import { seededRandom, weibull } from "@sunshift/random";

/** A machine works for `runSteps`, however they are spread over the day, and is then broken for `repairSteps`. */
export interface Spell {
  runSteps: number;
  repairSteps: number;
}

/** How far a machine is through its spells. */
export interface Wear {
  readonly spell: number;
  readonly workedSteps: number;
  readonly repairStepsLeft: number;
}

export const UNWORN: Wear = { spell: 0, workedSteps: 0, repairStepsLeft: 0 };

function drawSpells({ shape, meanMinutesToFailure, meanMinutesToRepair }: Breakdowns, day: Day, random: () => number) {
  const steps = (meanMinutes: number) =>
    Math.max(1, Math.round(weibull(meanMinutes, shape)(random()) / day.stepMinutes));
  const spells: Spell[] = [];
  for (let covered = 0; covered < day.stepCount; ) {
    const spell = { runSteps: steps(meanMinutesToFailure), repairSteps: steps(meanMinutesToRepair) };
    spells.push(spell);
    covered += spell.runSteps + spell.repairSteps;
  }
  return spells;
}

/** A machine's luck for the day. Nothing that a policy does can change it. */
export function spellsOf(machine: Machine, day: Day, seed: number): Spell[] {
  return machine.breakdowns ? drawSpells(machine.breakdowns, day, seededRandom(seed, day.date, machine.id)) : [];
}

export function wearAfterStep(spells: readonly Spell[], wear: Wear, worked: boolean): Wear {
  if (wear.repairStepsLeft > 0) return { ...wear, repairStepsLeft: wear.repairStepsLeft - 1 };
  const spell = spells.at(wear.spell);
  if (!worked || !spell) return wear;
  if (wear.workedSteps + 1 < spell.runSteps) return { ...wear, workedSteps: wear.workedSteps + 1 };
  return { spell: wear.spell + 1, workedSteps: 0, repairStepsLeft: spell.repairSteps };
}
