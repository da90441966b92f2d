/** The first is the default. */
export const POLICIES: readonly string[] = ["eths"];

export function policyFault(name: string): string | undefined {
  if (POLICIES.includes(name)) return undefined;
  return `There is no policy ${JSON.stringify(name)}. Use one of: ${POLICIES.join(", ")}.`;
}
