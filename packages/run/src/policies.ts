import type { RunStarted } from "@sunshift/contracts";

/** A policy is one choice for each of the three. There is one control loop. */
export interface PolicyParts {
  plan: "cautious" | "least-cost" | "earliest";
  adjust: "stored-value" | "match-cost" | "follow" | "absorb" | "self-consume";
  trigger: "risk-or-saving" | "drift" | "every-step" | "hourly" | "never";
}

const PARTS = new Map<string, PolicyParts>([
  ["sunshift", { plan: "cautious", adjust: "stored-value", trigger: "risk-or-saving" }],
  ["eths", { plan: "least-cost", adjust: "match-cost", trigger: "drift" }],
  ["eths-no-s2", { plan: "least-cost", adjust: "follow", trigger: "drift" }],
  ["eths-no-s3", { plan: "least-cost", adjust: "match-cost", trigger: "every-step" }],
  ["eths-no-s4", { plan: "least-cost", adjust: "match-cost", trigger: "never" }],
  ["offline", { plan: "least-cost", adjust: "follow", trigger: "never" }],
  ["periodic", { plan: "least-cost", adjust: "follow", trigger: "hourly" }],
  ["absorb", { plan: "least-cost", adjust: "absorb", trigger: "never" }],
  ["usual", { plan: "earliest", adjust: "self-consume", trigger: "never" }],
]);

/** The first is the default. */
export const POLICIES: readonly string[] = [...PARTS.keys()];

export function policyFault(name: string): string | undefined {
  if (PARTS.has(name)) return undefined;
  return `There is no policy ${JSON.stringify(name)}. Use one of: ${POLICIES.join(", ")}.`;
}

export function partsOf({ policy }: RunStarted): PolicyParts {
  const parts = PARTS.get(policy?.name ?? "");
  if (!parts) throw new Error(policyFault(policy?.name ?? ""));
  return parts;
}
