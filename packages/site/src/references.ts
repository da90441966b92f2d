import { quote } from "@sunshift/series";
import { type Finding, formatPath } from "./document.ts";
import { suggest } from "./nearest.ts";
import type { Outline } from "./outline.ts";

export const MAX_OPERATIONS = 100_000;

type ListKey = Exclude<keyof Outline, "timeZone" | "holidays" | "grid" | "baseLoadKw">;

/** Faults between one part of the file and another. */
export function referenceFindings(outline: Outline): Finding[] {
  return [
    // A reading names its component by id alone, so all equipment shares one set of ids.
    ...repeatedIds(outline, ["renewables", "batteries", "generators", "machines"]),
    ...repeatedIds(outline, ["products"]),
    ...repeatedIds(outline, ["orders"]),
    ...routeFindings(outline),
    ...orderFindings(outline),
  ];
}

function repeatedIds(outline: Outline, lists: ListKey[]): Finding[] {
  const firstUse = new Map<string, string>();
  return lists.flatMap((list) =>
    outline[list].flatMap((entry, index) => {
      if (entry?.id === undefined) return [];
      const first = firstUse.get(entry.id);
      if (first)
        return [{ path: [list, index, "id"], message: `id ${quote(entry.id)} is taken by ${first}. Rename one.` }];
      firstUse.set(entry.id, formatPath([list, index]));
      return [];
    }),
  );
}

const idsOf = (entries: Outline[ListKey]) => entries.flatMap((entry) => entry?.id ?? []);

function routeFindings(outline: Outline): Finding[] {
  const machines = idsOf(outline.machines);
  const ordered = new Set(outline.orders.map((order) => order?.product));
  const usedBy = new Map<string, string>();
  const findings: Finding[] = [];

  outline.products.forEach((product, productIndex) => {
    const visited = new Set<string>();
    product?.route.forEach((stage, stageIndex) => {
      const machine = stage?.machine;
      if (machine === undefined) return;
      const refuse = (message: string) =>
        findings.push({ path: ["products", productIndex, "route", stageIndex, "machine"], message });

      if (!machines.includes(machine)) {
        refuse(`route names machine ${quote(machine)}, which is not defined. ${suggest(machine, machines)}`);
      } else if (visited.has(machine)) {
        refuse(`route visits machine ${quote(machine)} twice, which is not supported yet. Join the two stages.`);
      } else if (product.id !== undefined && ordered.has(product.id)) {
        const other = usedBy.get(machine) ?? product.id;
        usedBy.set(machine, other);
        if (other !== product.id) {
          refuse(
            `products ${quote(other)} and ${quote(product.id)} are both ordered and share machine ${quote(machine)}, ` +
              "which is not supported yet. Order one of them a day.",
          );
        }
      }
      visited.add(machine);
    });
  });
  return findings;
}

function orderFindings(outline: Outline): Finding[] {
  const products = idsOf(outline.products);
  const findings: Finding[] = [];
  let operations = 0;
  outline.orders.forEach((order, index) => {
    if (order?.product === undefined) return;
    const product = outline.products.find((candidate) => candidate?.id === order.product);
    if (product) operations += (order.quantity ?? 0) * product.route.length;
    else {
      const message = `order names product ${quote(order.product)}, which is not defined. ${suggest(order.product, products)}`;
      findings.push({ path: ["orders", index, "product"], message });
    }
  });
  if (operations > MAX_OPERATIONS) {
    const message = `orders need ${operations} operations, and the limit is ${MAX_OPERATIONS} a day. Count a batch as one unit.`;
    findings.push({ path: ["orders"], message });
  }
  return findings;
}
