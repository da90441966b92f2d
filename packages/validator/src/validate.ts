import { type Problem, present, type Schedule } from "@sunshift/contracts";
import { costFaults } from "./cost.ts";
import { energyFaults } from "./energy.ts";
import { goalFaults } from "./goals.ts";
import { machineLoadKw, productionFaults, timeline } from "./production.ts";
import { shapeFaults } from "./shape.ts";
import type { Subject } from "./subject.ts";

/**
 * All that is wrong with a schedule, in words; nothing when it is valid. Every rule is worked out again
 * here from the contracts alone, so that a mistake in the planner or in shared physics cannot excuse itself.
 */
export function validateSchedule(problem: Problem, schedule: Schedule): string[] {
  const subject: Subject = {
    site: present(problem.site, "The problem's site"),
    day: present(problem.day, "The problem's day"),
    conditions: present(problem.conditions, "The problem's conditions"),
    state: present(problem.state, "The problem's state"),
    schedule,
  };
  // The other checks index freely and compare numbers, which is sound only once the shape is.
  const malformed = [...shapeFaults(subject)];
  if (malformed.length > 0) return malformed;

  const work = timeline(subject);
  return [
    ...productionFaults(subject, work),
    ...energyFaults(subject, machineLoadKw(subject, work)),
    ...costFaults(subject),
    ...goalFaults(subject, work),
  ];
}
