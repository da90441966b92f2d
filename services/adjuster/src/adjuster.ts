import { event } from "@sunshift/contracts";
import { type Decider, evolveView, initialView, type RunView } from "@sunshift/run";
import { adjust } from "./adjust.ts";
import { type LatestStarts, latestStarts } from "./slack.ts";

interface AdjusterState {
  readonly view: RunView;
  /** Of the current schedule. */
  readonly latest: LatestStarts;
}

/** S2: answers each measurement, once its forecast is out, from the schedule at hand. It never waits for S4. */
export const adjuster: Decider<AdjusterState> = {
  service: "adjuster",
  version: 1,
  initial: (run) => ({ view: initialView(run), latest: new Map() }),

  evolve(state, happened) {
    const view = evolveView(state.view, happened);
    return { view, latest: view.current === state.view.current ? state.latest : latestStarts(view) };
  },

  decide({ view, latest }) {
    const { current, measured } = view;
    if (!current || !measured || measured.step === view.day.stepCount) return undefined;
    if (view.forecastStep !== measured.step || view.issued?.step === measured.step) return undefined;
    return event({ $case: "setpointsIssued", value: adjust(view, current, measured, latest) });
  },
};
