import type { Event } from "@sunshift/contracts";

/** The step that an event is about, if it is about one. */
function stepOf({ body }: Event): number | undefined {
  switch (body?.$case) {
    case "readingsReceived":
      return body.value.completesStep;
    case "stepMeasured":
    case "forecastIssued":
    case "setpointsIssued":
    case "triggerEvaluated":
      return body.value.step;
    case "scheduleRequested":
      return body.value.state?.step;
    case "schedulePublished":
      return body.value.schedule?.fromStep;
    default:
      return undefined;
  }
}

/** Such as "event 412 (SetpointsIssued, step 81)". */
export function nameEvent(sequence: number, event: Event | undefined): string {
  if (!event?.body) return `event ${sequence}`;
  const type = event.body.$case.replace(/^./, (initial) => initial.toUpperCase());
  const step = stepOf(event);
  return `event ${sequence} (${type}${step === undefined ? "" : `, step ${step}`})`;
}

/** A log that is not as it was written, or whose decisions do not follow from it. The command exits with 1. */
export class ReplayMismatch extends Error {
  override readonly name = "ReplayMismatch";
  /** Of the first bad event. In a log file it is also the line. */
  readonly sequence: number;

  constructor(sequence: number, event: Event | undefined, fault: string) {
    super(`The log fails at ${nameEvent(sequence, event)}: ${fault}.`);
    this.sequence = sequence;
  }
}
