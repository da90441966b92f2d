import type { Entry, ReadingsReceived } from "@sunshift/contracts";

/** One thing done to a deployment during one day. */
export interface Fault {
  /** In words, for a report. */
  name: string;
  /** Called before the day starts. */
  arm(): ArmedFault | Promise<ArmedFault>;
}

export interface ArmedFault {
  /** The plant sends nothing while this runs, so the day cannot slip past what is done here. */
  onEntry?(entry: Entry, runId: string): void;
  onSend?(batch: ReadingsReceived, runId: string): void;
  /** Called after the day, however it ended. Throws unless the fault took place, and the deployment got over it. */
  confirm(stored: readonly Entry[]): Promise<void>;
}
