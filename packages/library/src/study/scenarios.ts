import { Dispatch, type DriftSettings, type Site } from "@sunshift/contracts";

/** One way to control the day. */
export interface Variant {
  name: string;
  policy: string;
  site: Site;
  drift: DriftSettings;
}

export interface Scenario {
  scenario: number;
  title: string;
  notes: string[];
  variants: Variant[];
}

/** One weight grows by as much as the other shrinks, so the two triggers differ more in when than in how often. */
const [HEAVY, LIGHT] = [1.8, 0.2];

/** The paper's case study, on this site. */
export function scenariosOf(site: Site, drift: DriftSettings): Scenario[] {
  const under = (policy: string): Variant => ({ name: policy, policy, site, drift });
  const triggered = (name: string, changes: Partial<DriftSettings>) => ({
    ...under("eths"),
    name,
    drift: { ...drift, ...changes },
  });
  const weighted = (name: string, forecast: number, downtime: number) =>
    triggered(name, {
      forecastWeightPerKwh: forecast * drift.forecastWeightPerKwh,
      downtimeWeightPerMinute: downtime * drift.downtimeWeightPerMinute,
    });
  const calm = site.machines.every(({ breakdowns }) => !breakdowns);
  const fixed = [...site.batteries, ...site.generators, ...site.machines].every(
    (one) => one.dispatch !== Dispatch.FULL,
  );
  return [
    {
      scenario: 0,
      title: "The paper's method",
      notes: [
        ...noteIf(site.orders.length === 0, "The site has no orders, so only its energy is scheduled."),
        ...noteIf(calm, "No machine of the site breaks down, so every seed gives the same day."),
      ],
      variants: [under("eths")],
    },
    {
      scenario: 1,
      title: "Against other methods",
      notes: noteIf(site.batteries.length === 0, "The site has no battery, so absorb has nothing to absorb with."),
      variants: ["eths", "offline", "periodic", "absorb", "sunshift"].map(under),
    },
    {
      scenario: 2,
      title: "Without each step",
      notes: noteIf(fixed, "Nothing at the site has dispatch: full, so S2 has nothing to move."),
      variants: ["eths", "eths-no-s2", "eths-no-s3", "eths-no-s4"].map(under),
    },
    categories(under("eths")),
    {
      scenario: 4,
      title: "Trigger weights",
      notes: [
        `The heavy weight is ${HEAVY} times the site's, and the other ${LIGHT} times.`,
        ...noteIf(site.renewables.length === 0, "The site has no renewables, so their forecast never fires S3."),
      ],
      variants: [weighted("forecast-heavy", HEAVY, LIGHT), weighted("downtime-heavy", LIGHT, HEAVY)],
    },
    {
      scenario: 4,
      title: "Trigger thresholds",
      notes: [`The site's threshold is ${drift.threshold}.`],
      variants: Object.entries({ half: 0.5, "the site's": 1, double: 2 }).map(([name, factor]) =>
        triggered(name, { threshold: factor * drift.threshold }),
      ),
    },
  ];
}

function noteIf(holds: boolean, note: string): string[] {
  return holds ? [note] : [];
}

/** Makes more and more of the site `full`, whatever its file says. */
function categories(eths: Variant): Scenario {
  const { site } = eths;
  const route = site.orders.length === 0 ? undefined : site.products[site.orders[0].product].route;
  const last = route?.at(-1)?.alternatives.map(({ machine }) => site.machines[machine]) ?? [];
  const groups = [
    { name: "battery", lack: "battery", members: site.batteries },
    { name: "generators", lack: "generator", members: site.generators },
    { name: "last machine", lack: "machine with work", members: last },
  ];
  const present = groups.filter(({ members }) => members.length > 0);
  const variants = present.map((_, at) => {
    const included = present.slice(0, at + 1);
    const full = new Set<unknown>(included.flatMap(({ members }): unknown[] => members));
    const sorted = <Component>(components: Component[]) =>
      components.map((one) => ({ ...one, dispatch: full.has(one) ? Dispatch.FULL : Dispatch.PARTIAL }));
    const [batteries, generators, machines] = [sorted(site.batteries), sorted(site.generators), sorted(site.machines)];
    const name = included.map((group) => group.name).join(" + ");
    return { ...eths, name, site: { ...site, batteries, generators, machines } };
  });
  const notes = groups.flatMap(({ lack, members }) =>
    noteIf(members.length === 0, `The site has no ${lack}, so that row is left out.`),
  );
  return { scenario: 3, title: "What S2 may move", notes, variants };
}
