import { Dispatch, Event, Quantity, RunStarted } from "@sunshift/contracts";
import { adjuster } from "./adjuster.ts";

const { FULL, PARTIAL } = Dispatch;
const an = ($case, value = {}) => Event.create({ body: { $case, value } });
const everyStep = (value) => Array(8).fill(value);
const battery = (dispatch, more = {}) => ({ dispatch, maxKwh: 100, powerKw: 20, efficiency: 1, ...more });
const generator = (dispatch, costPerKwh) => ({ dispatch, maxKw: 30, costPerKwh });
const line = (dispatch, dueStep = 8) => ({
  machines: [{ runKw: 10, dispatch }],
  products: [{ route: [{ alternatives: [{ durationSteps: 2 }] }] }],
  orders: [{ quantity: 1, dueStep }],
});

/** S2 at step 0 of a day of hours, scheduled for 10 kW of sun under a 30 kW base load. */
function decide({
  site = {},
  scheduled = {},
  measured = {},
  operations = [],
  buy = 0.3,
  sell = 0.1,
  later = [],
  policy = "eths",
}) {
  const prices = { buyPerKwh: everyStep(buy), sellPerKwh: everyStep(sell) };
  const run = RunStarted.create({
    site: { renewables: [{ ratedKw: 100, curtailable: true }], ...site },
    day: { stepMinutes: 60, stepCount: 8 },
    policy: { name: policy },
    briefing: prices,
  });
  const zeros = (list) => list.map(() => 0);
  const flows = {
    gridKw: 20,
    renewableKw: [10],
    batteryKw: zeros(run.site.batteries),
    generatorKw: zeros(run.site.generators),
    ...scheduled,
  };
  const series = [
    { quantity: Quantity.AVAILABLE_KW, values: everyStep(10) },
    { quantity: Quantity.BASE_LOAD_KW, values: everyStep(30) },
  ];
  const events = [
    an("forecastIssued", { version: 1, series }),
    an("scheduleRequested", { version: 1, conditions: { ...prices, availableKw: [{ values: everyStep(10) }] } }),
    an("schedulePublished", {
      version: 1,
      schedule: { operations, steps: everyStep(flows), powerValuePerKwh: everyStep(buy) },
    }),
    an("stepMeasured", { availableKw: [10], baseLoadKw: 30, energyKwh: run.site.batteries.map(() => 50), ...measured }),
    an("forecastIssued", { version: 2, step: 0 }),
    ...later,
  ];
  const issued = adjuster.decide(events.reduce(adjuster.evolve, adjuster.initial(run)))?.body.value;
  return issued && { ...issued, ...issued.setpoints, startStep: issued.setpoints.nextOperations[0]?.startStep };
}
const near = (...values) => values.map((value) => expect.closeTo(value, 6));

describe("cost matching", () => {
  test("a battery makes up for lost sun, and for its own wear", () => {
    const issued = decide({
      site: { batteries: [battery(FULL, { wearCostPerKwh: 0.1 })] },
      measured: { availableKw: [4] },
    });
    expect(issued.batteryKw).toEqual(near(9));
    expect([issued.scheduledCost, issued.expectedCost]).toEqual(near(6, 6));
  });

  test("extra sun is stored, and what cannot be stored is sold and not curtailed", () => {
    const site = { batteries: [battery(FULL)] };
    expect(decide({ site, measured: { availableKw: [15] } }).batteryKw).toEqual(near(-5));
    expect(decide({ site, measured: { availableKw: [90] } })).toMatchObject({
      batteryKw: [-20],
      renewableLimitKw: [100],
    });
  });

  test("partial equipment follows the schedule, and a full generator takes part", () => {
    const site = { batteries: [battery(PARTIAL)], generators: [generator(PARTIAL, 0), generator(FULL, 0.2)] };
    expect(decide({ site, measured: { availableKw: [5] } })).toMatchObject({
      batteryKw: [0],
      generatorKw: near(0, 15),
    });
  });

  test("no fuel is burnt to raise the cost", () => {
    expect(
      decide({ site: { generators: [generator(FULL, 0.9)] }, measured: { availableKw: [25] } }).generatorKw,
    ).toEqual([0]);
  });

  test("a tie goes to the scheduled setpoint", () => {
    const issued = decide({
      site: { batteries: [battery(FULL)] },
      sell: 0,
      scheduled: { gridKw: 25, batteryKw: [-5] },
      measured: { availableKw: [90] },
    });
    expect(issued.batteryKw).toEqual([-5]);
  });

  test("it does not wait for a pending reschedule, and answers a step once", () => {
    expect(decide({ later: [an("scheduleRequested", { version: 2 })] })).toMatchObject({
      scheduleVersion: 1,
      forecastVersion: 2,
    });
    expect(decide({ later: [an("setpointsIssued")] })).toBeUndefined();
  });
});

describe("the grid", () => {
  test("nothing is sold at a negative price, even by partial equipment", () => {
    const site = { generators: [generator(PARTIAL, 0.1)] };
    const issued = decide({
      site,
      sell: -0.1,
      scheduled: { gridKw: 0, generatorKw: [20] },
      measured: { baseLoadKw: 12 },
    });
    expect(issued).toMatchObject({ generatorKw: near(12), renewableLimitKw: [0] });
  });

  const limited = (more, dueStep) => ({ grid: { importLimitKw: 30 }, ...line(PARTIAL, dueStep), ...more });
  const cloud = { operations: [{}], scheduled: { gridKw: 30 }, measured: { availableKw: [6] } };

  test("the import limit is held by full equipment first, whatever it costs", () => {
    expect(decide({ ...cloud, site: limited({ generators: [generator(FULL, 9)] }) })).toMatchObject({
      generatorKw: near(4),
      startStep: 0,
    });
  });

  test("then by holding an operation", () => {
    expect(decide({ ...cloud, site: limited({ generators: [generator(PARTIAL, 9)] }) })).toMatchObject({
      generatorKw: [0],
      startStep: 1,
    });
  });

  test("and by partial equipment when the operation cannot wait, or holding it is not enough", () => {
    const generators = [generator(PARTIAL, 9)];
    expect(decide({ ...cloud, site: limited({ generators }, 2) })).toMatchObject({
      generatorKw: near(4),
      startStep: 0,
    });
    expect(decide({ ...cloud, site: limited({ generators }), measured: { baseLoadKw: 45 } })).toMatchObject({
      generatorKw: near(5),
      startStep: 1,
    });
  });

  test("an operation does not begin on a battery that would run out before it ends", () => {
    const site = { ...line(PARTIAL), grid: { importLimitKw: 25 }, batteries: [battery(FULL)] };
    expect(decide({ site, operations: [{}], measured: { energyKwh: [9] } }).startStep).toBe(1);
    expect(decide({ site, operations: [{}], measured: { energyKwh: [10] } })).toMatchObject({
      startStep: 0,
      batteryKw: near(5),
    });
  });
});

describe("a full machine", () => {
  const sunny = { operations: [{ startStep: 3 }], measured: { availableKw: [20] } };
  const dull = { operations: [{}], scheduled: { gridKw: 30 }, measured: { availableKw: [0] } };

  test("starts early in extra sun, where a partial or a broken one does not", () => {
    expect(decide({ ...sunny, site: line(FULL) }).startStep).toBe(0);
    expect(decide({ ...sunny, site: line(PARTIAL) }).startStep).toBe(3);
    expect(decide({ ...sunny, site: line(FULL), measured: { ...sunny.measured, down: [0] } }).startStep).toBe(3);
  });

  test("is held under a cloud, unless that risks the due time", () => {
    expect(decide({ ...dull, site: line(FULL, 3) }).startStep).toBe(1);
    expect(decide({ ...dull, site: line(FULL, 2) }).startStep).toBe(0);
    const machines = [
      { runKw: 10, dispatch: FULL, breakdowns: { meanMinutesToFailure: 600, meanMinutesToRepair: 30 } },
    ];
    expect(decide({ ...dull, site: { ...line(FULL, 3), machines } }).startStep).toBe(0);
  });

  test("keeps to the schedule when a battery does as well", () => {
    expect(decide({ ...dull, site: { ...line(FULL), batteries: [battery(FULL)] } })).toMatchObject({
      startStep: 0,
      batteryKw: near(10),
    });
  });
});

describe("under the other policies", () => {
  const stored = { batteries: [battery(FULL, { endKwh: 50 })] };
  const cloudy = { availableKw: [4] };

  test.each([
    ["offline", 0],
    ["absorb", 6],
    ["usual", 20],
  ])("when 6 kW of sun is missing, %s discharges %i kW", (policy, batteryKw) => {
    expect(decide({ policy, site: stored, measured: cloudy }).batteryKw).toEqual([batteryKw]);
  });

  test("usual stores a surplus, and a partial battery follows its schedule", () => {
    const sunny = { policy: "usual", measured: { availableKw: [42] } };
    expect(decide({ ...sunny, site: stored }).batteryKw).toEqual([-12]);
    expect(decide({ ...sunny, site: { batteries: [battery(PARTIAL)] } }).batteryKw).toEqual([0]);
  });

  describe("sunshift", () => {
    const lossy = { batteries: [battery(FULL, { endKwh: 50, efficiency: 0.9 })] };

    test("keeps stored energy that would cost more to put back, where the paper's S2 spends it", () => {
      expect(decide({ site: lossy, measured: cloudy }).batteryKw[0]).toBeCloseTo(6);
      expect(decide({ policy: "sunshift", site: lossy, measured: cloudy }).batteryKw).toEqual([0]);
    });

    test("stores a surplus that is worth more later than it sells for, and no more than that", () => {
      const sunny = { policy: "sunshift", site: lossy, measured: { availableKw: [42] } };
      expect(decide(sunny).batteryKw[0]).toBeCloseTo(-12);
      expect(decide({ ...sunny, sell: 0.29 }).batteryKw).toEqual([0]);
    });

    test("runs a full generator that is cheaper than the grid, and leaves a partial one", () => {
      const site = { generators: [generator(FULL, 0.2), generator(PARTIAL, 0.1)] };
      expect(decide({ policy: "sunshift", site }).generatorKw).toEqual([20, 0]);
    });

    test("starts a full machine early in a surplus, and not otherwise", () => {
      const waiting = { policy: "sunshift", site: line(FULL), operations: [{ startStep: 4, endStep: 6 }] };
      expect(decide({ ...waiting, measured: { availableKw: [60] } }).startStep).toBe(0);
      expect(decide(waiting).startStep).toBe(4);
    });
  });
});
