import { Dispatch, RenewableKind, RunStarted } from "@sunshift/contracts";
import { runDocument } from "@sunshift/document";
import { digest, eventText } from "@sunshift/log";
import { earliestSchedule, loadPlanner } from "@sunshift/planner";
import { POLICIES, track } from "@sunshift/run";
import fc from "fast-check";
import { decidersOf, runDay } from "./run-day.ts";
import { verifyRun } from "./verify.ts";

const STEPS = 24;
const solverOf = (plan) => ({
  solve: async (problem) => ({ schedule: plan(problem), fallbackReason: "", elapsedMs: 1 }),
});
const quick = solverOf(earliestSchedule);
let planning = quick;
beforeAll(async () => {
  const planner = await loadPlanner();
  planning = solverOf((problem) => planner.plan(problem));
});

/** A generated site and day. `calm` takes away the breakdowns and the forecast's errors. */
function generated(seed, calm = false) {
  const draws = fc.sample(fc.noBias(fc.nat(999)), { seed, numRuns: 400 });
  const random = () => draws.pop() / 1000;
  const whole = (low, high) => low + Math.floor(random() * (high - low + 1));
  const some = (count, make) => Array.from({ length: count }, (_, at) => make(at));
  const dispatch = () => (random() < 0.5 ? Dispatch.FULL : Dispatch.PARTIAL);
  const machines = some(whole(1, 3), (at) => ({
    id: `m${at}`,
    runKw: whole(0, 20),
    dispatch: dispatch(),
    breakdowns: calm ? undefined : { meanMinutesToFailure: 240, meanMinutesToRepair: 80, shape: whole(1, 2) },
  }));
  const site = {
    grid: {
      importLimitKw: random() < 0.4 ? whole(25, 40) : undefined,
      exportLimitKw: random() < 0.4 ? whole(5, 20) : undefined,
    },
    renewables: some(whole(0, 2), (at) => ({
      id: `r${at}`,
      kind: RenewableKind.WIND,
      ratedKw: at ? 5 : 50,
      curtailable: at === 0,
    })),
    batteries: some(whole(0, 2), (at) => ({
      id: `b${at}`,
      capacityKwh: 50,
      minKwh: 5,
      maxKwh: 45,
      startKwh: whole(0, 50),
      endKwh: 25,
      powerKw: whole(5, 20),
      efficiency: whole(8, 10) / 10,
      wearCostPerKwh: whole(0, 3) / 100,
      dispatch: dispatch(),
    })),
    generators: some(whole(0, 2), (at) => ({
      id: `g${at}`,
      maxKw: whole(5, 15),
      costPerKwh: whole(5, 40) / 100,
      dispatch: dispatch(),
    })),
    machines,
    products: [{ route: machines.map((_, machine) => ({ alternatives: [{ machine, durationSteps: whole(1, 3) }] })) }],
    orders: some(whole(1, 2), (at) => ({ id: `o${at}`, quantity: whole(1, 3), dueStep: whole(14, STEPS) })),
  };
  const series = (low, high, scale = 1) => some(STEPS, () => whole(low, high) * scale);
  const expected = {
    baseLoadKw: series(0, 5),
    availableKw: site.renewables.map(({ ratedKw }) => ({ values: series(0, ratedKw) })),
  };
  const settings = RunStarted.create({
    site,
    seed,
    day: { date: "2025-06-01", timeZone: "UTC", startMs: Date.UTC(2025, 5, 1), stepMinutes: 60, stepCount: STEPS },
    policy: { name: "eths", drift: { forecastWeightPerKwh: 1, downtimeWeightPerMinute: 1, threshold: 100 } },
    briefing: {
      buyPerKwh: series(-5, 40, 0.01),
      sellPerKwh: series(-10, 15, 0.01),
      baseLoadKw: { dayAhead: expected.baseLoadKw },
      availableKw: expected.availableKw.map(({ values }) => ({ dayAhead: values })),
    },
  });
  const outturn = {
    baseLoadKw: series(0, 5),
    availableKw: site.renewables.map(({ ratedKw }) => ({ values: series(0, ratedKw) })),
  };
  return { settings, outturn: calm ? expected : outturn };
}

const valuesOf = (entries, $case) =>
  entries.flatMap(({ event }) => (event.body.$case === $case ? [event.body.value] : []));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const forSeeds = (numRuns, check) => fc.assert(fc.asyncProperty(fc.noShrink(fc.nat()), check), { seed: 1, numRuns });

/** What is wrong with a run's document, judged without any of the plant's code. */
function physicalFaults({ site, briefing }, outturn, document) {
  const faults = [];
  const within = (what, value, low, high) => {
    if (!(value >= low - 0.01 && value <= high + 0.01)) faults.push(`${what} is ${value}, not ${low} to ${high}`);
  };
  const hour = (time) => (time === null ? Infinity : (Date.parse(time) - Date.UTC(2025, 5, 1)) / 3_600_000);
  const during = ({ start, end }, step) => hour(start) <= step && step < hour(end);
  const works = (operation, step) =>
    during(operation, step) &&
    !document.breakdowns.some((stop) => stop.machine === operation.machine && during(stop, step));
  for (const operation of document.operations) {
    const { durationSteps } = site.products[0].route[operation.stage - 1].alternatives[0];
    const worked = document.steps.filter((_, step) => works(operation, step)).length;
    within("work done", worked, operation.end ? durationSteps : 1, operation.end ? durationSteps : durationSteps - 1);
    const unit = document.operations.filter(
      (other) => other.order === operation.order && other.unit === operation.unit,
    );
    within("repeats", unit.filter(({ stage }) => stage === operation.stage).length, 1, 1);
    if (operation.stage > 1)
      within("start", hour(operation.start), hour(unit.find(({ stage }) => stage === operation.stage - 1).end), STEPS);
  }
  document.steps.forEach((flows, step) => {
    let surplusKw = flows.importKw - flows.exportKw - outturn.baseLoadKw[step];
    let avoidableKw = 0;
    within(`import ${step}`, flows.importKw, 0, site.grid.importLimitKw ?? Infinity);
    within(`export ${step}`, flows.exportKw, 0, site.grid.exportLimitKw ?? Infinity);
    site.renewables.forEach(({ id, curtailable }, at) => {
      const [usedKw, availableKw] = [flows.renewables[id], outturn.availableKw[at].values[step]];
      const mayCurtail = curtailable && (flows.importKw < 0.01 || briefing.buyPerKwh[step] <= 0);
      within(`${id} ${step}`, usedKw, mayCurtail ? 0 : availableKw, availableKw);
      surplusKw += usedKw;
      if (curtailable) avoidableKw += usedKw;
    });
    for (const { id, maxKw } of site.generators) within(`${id} ${step}`, flows.generators[id], 0, maxKw);
    for (const { id, startKwh, efficiency, powerKw, minKwh, maxKwh } of site.batteries) {
      const { chargeKw, dischargeKw, energyKwh } = flows.batteries[id];
      const beforeKwh = document.steps[step - 1]?.batteries[id].energyKwh ?? startKwh;
      within(`${id} power ${step}`, chargeKw + dischargeKw, 0, powerKw);
      within(`${id} error ${step}`, beforeKwh + chargeKw * efficiency - dischargeKw / efficiency - energyKwh, 0, 0);
      within(`${id} energy ${step}`, energyKwh, Math.min(minKwh, beforeKwh), Math.max(maxKwh, beforeKwh));
      surplusKw += dischargeKw - chargeKw;
      avoidableKw += dischargeKw;
    }
    for (const { id, runKw } of site.machines) {
      const held = document.operations.filter((operation) => operation.machine === id && during(operation, step));
      within(`operations on ${id}`, held.length, 0, 1);
      if (held.some((operation) => works(operation, step))) surplusKw -= runKw;
    }
    const generatedKw = sum(Object.values(flows.generators));
    within(`surplus ${step}`, surplusKw + generatedKw, 0, 0);
    if (briefing.sellPerKwh[step] < 0)
      within(`paid export ${step}`, Math.min(flows.exportKw, avoidableKw + generatedKw), 0, 0);
  });
  return faults;
}

test.each([
  ...POLICIES.map((policy) => [policy, "earliest", 30, () => quick]),
  ["eths", "optimised", 2, () => planning],
  ["sunshift", "optimised", 6, () => planning],
])("%s runs of random sites on %s schedules obey physics and the shop's rules", (policy, _, runs, solver) =>
  forSeeds(runs, async (seed) => {
    const { settings, outturn } = generated(seed);
    settings.policy.name = policy;
    const document = runDocument(await runDay(settings, outturn, solver()), []);
    const faults = physicalFaults(settings, outturn, document);
    expect(faults.filter((fault) => !fault.startsWith("import"))).toEqual([]);
    if (faults.length > 0) expect(document.shortfalls.map(({ kind }) => kind)).toContain("importLimit");
    expect(document.warnings).toEqual([]);
  }),
);

test("a day that goes as forecast costs what was planned, with no reschedule", () =>
  forSeeds(3, async (seed) => {
    const { settings, outturn } = generated(seed, true);
    const entries = await runDay(settings, outturn, planning);
    const [{ schedule }, ...later] = valuesOf(entries, "schedulePublished");
    expect(later).toEqual([]);
    expect(runDocument(entries, []).cost.total).toBeCloseTo(schedule.cost, 2);
  }));

test.each(POLICIES)("under %s no decision depends on what is measured, priced or scripted later", (name) =>
  forSeeds(4, async (seed) => {
    const { settings, outturn } = generated(seed);
    const { buyPerKwh, sellPerKwh } = settings.briefing;
    settings.policy.name = name;
    const step = seed % STEPS;
    const altered = (values) => values.map((value, at) => (at < step ? value : value / 2 + 0.3));
    const cancelled = { component: "o0", kind: { $case: "orderChange", value: { quantity: 0 } } };
    const other = {
      baseLoadKw: altered(outturn.baseLoadKw),
      availableKw: outturn.availableKw.map(({ values }) => ({ values: altered(values) })),
      buyPerKwh: altered(buyPerKwh),
      sellPerKwh: altered(sellPerKwh),
      script: buyPerKwh.map((_, at) => (at === step ? [cancelled] : [])),
    };
    const known = (values) => ({ dayAhead: [], earlierDays: [{ daysAgo: 1, values: values.toReversed() }] });
    const realTime = { buyPerKwh: known(buyPerKwh), sellPerKwh: known(sellPerKwh) };
    for (const briefing of [settings.briefing, { ...settings.briefing, buyPerKwh: [], sellPerKwh: [], realTime }]) {
      const one = await runDay({ ...settings, briefing }, { ...outturn, buyPerKwh, sellPerKwh }, quick);
      const two = await runDay({ ...settings, briefing }, other, quick);
      const first = one.find((entry, at) => eventText(entry.event) !== eventText(two[at].event));
      expect(first.event.body).toMatchObject({ $case: "readingsReceived", value: { completesStep: step } });
    }
  }),
);

test("exactly one party owes an event at any time", () =>
  forSeeds(5, async (seed) => {
    const { settings, outturn } = generated(seed);
    const [first, ...rest] = (await runDay(settings, outturn, quick)).map(({ event }) => event);
    const trackers = decidersOf(outturn).map((decider) => track(decider, first.body.value));
    const owed = () => trackers.flatMap((tracker) => tracker.owed() ?? []).map(eventText);
    for (const event of rest) {
      expect(owed()).toEqual(event.body.$case === "schedulePublished" ? [] : [eventText(event)]);
      for (const tracker of trackers) tracker.apply(event);
    }
    expect(owed()).toEqual([]);
  }));

test("a slow solver changes nothing, and the run verifies", async () => {
  const { settings, outturn } = generated(3);
  const slow = { solve: (problem) => new Promise((resolve) => setTimeout(() => resolve(quick.solve(problem)), 3)) };
  const entries = await runDay(settings, outturn, slow);
  expect(digest(entries)).toBe(digest(await runDay(settings, outturn, quick)));
  expect(await verifyRun(entries, quick)).toEqual([]);
});

test("when every reschedule fails, the day runs on its first schedule and says so", async () => {
  const { settings, outturn } = generated(3);
  const once = {
    solve: (problem) => (problem.state.step === 0 ? quick.solve(problem) : Promise.reject(new Error("no worker"))),
  };
  const document = runDocument(await runDay(settings, outturn, once), []);
  expect(document.reschedules).toEqual([]);
  expect(document.warnings).toEqual(["A reschedule failed, and the schedule before it was kept: no worker"]);
  expect(physicalFaults(settings, outturn, document)).toEqual([]);
});
