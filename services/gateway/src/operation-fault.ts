import type { OperationKey, Site } from "@sunshift/contracts";

/** Why the site has no such operation on this machine, if it has none. */
export function operationFault(site: Site, { order, unit, stage }: OperationKey, machine: number): string | undefined {
  if (!(order in site.orders)) return `there is no order ${order}, counting from 0`;
  const { id, product, quantity } = site.orders[order];
  if (unit < 0 || unit >= quantity) return `order "${id}" has no unit ${unit}, counting from 0`;
  const { route } = site.products[product];
  if (!(stage in route)) return `order "${id}" has no stage ${stage}, counting from 0`;
  const fits = route[stage].alternatives.some((alternative) => alternative.machine === machine);
  return fits ? undefined : `stage ${stage} of order "${id}" is not done on that machine`;
}
