import { event, type TriggerEvaluated } from "@sunshift/contracts";
import { type CurrentSchedule, type Decider, evolveView, initialView, partsOf, type RunView } from "@sunshift/run";
import { orderChanges } from "./orders.ts";
import { requestSchedule } from "./request.ts";
import { JUDGES } from "./verdicts.ts";

/** A request that failed may have done so by killing workers, which other sites need too. */
const MINUTES_AFTER_FAILURE = 60;

/** One request at a time, as a second would only replace the first; and after the last step nothing is left to plan. */
function mayRequest({ pending, failedStep = -Infinity, day }: RunView, step: number): boolean {
  return !pending && step + 1 < day.stepCount && (step - failedStep) * day.stepMinutes >= MINUTES_AFTER_FAILURE;
}

function evaluate(view: RunView, current: CurrentSchedule, step: number): TriggerEvaluated {
  const kind = partsOf(view.run).trigger;
  const { value, threshold, ...verdict } = JUDGES[kind](view, current, step);
  const wanted = (kind !== "never" && orderChanges(view)) || verdict.reason;
  const reason = mayRequest(view, step) ? wanted : "";
  const versions = { forecastVersion: view.forecastVersion, scheduleVersion: current.version };
  return { step, ...versions, value, threshold, fired: reason !== "", reason };
}

/** S3: asks for the day's first schedule, and for a new one when the run's policy judges that the current no longer holds. */
export const trigger: Decider<RunView> = {
  service: "trigger",
  version: 1,
  initial: initialView,
  evolve: evolveView,

  decide(view) {
    const { current, issued, evaluated } = view;
    if (view.finished || view.forecastVersion === 0) return undefined;
    if (view.requestedVersion === 0) {
      return event({ $case: "scheduleRequested", value: requestSchedule(view, "the day ahead") });
    }
    if (view.requestDue && evaluated) {
      const request = requestSchedule(view, evaluated.reason);
      // A plant that does not wait may have reached the end of the day since S3 fired.
      if (request.state?.step !== view.day.stepCount) return event({ $case: "scheduleRequested", value: request });
    }
    if (!current || !issued || issued.step === evaluated?.step) return undefined;
    return event({ $case: "triggerEvaluated", value: evaluate(view, current, issued.step) });
  },
};
