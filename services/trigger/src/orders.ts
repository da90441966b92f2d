import type { Order } from "@sunshift/contracts";
import type { RunView } from "@sunshift/run";

const isSame = (order: Order, was: Order | undefined) =>
  order.quantity === was?.quantity && order.dueStep === was.dueStep;

/** The orders as a request states them: none while they are as the run began. */
export function ordersToState({ site, run }: RunView): Order[] {
  return site.orders.every((order, at) => isSame(order, run.site?.orders[at])) ? [] : site.orders;
}

/** In words, how the orders differ from those that the current schedule was made for. Empty if they do not. */
export function orderChanges({ site, run, current }: RunView): string {
  if (!current) return "";
  const planned = current.request.orders.length > 0 ? current.request.orders : (run.site?.orders ?? []);
  return site.orders
    .flatMap((order, at) => {
      const was = planned.at(at);
      if (isSame(order, was)) return [];
      const change =
        order.quantity === was?.quantity
          ? `is now due ${order.dueStep < was.dueStep ? "earlier" : "later"}`
          : `is now for ${order.quantity} units`;
      return [`order ${order.name || order.id} ${change}`];
    })
    .join(", and ");
}
