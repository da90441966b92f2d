import { Event, Quantity, RenewableKind, RunStarted } from "@sunshift/contracts";
import { trigger } from "./trigger.ts";

const run = RunStarted.create({
  site: {
    renewables: [{ kind: RenewableKind.SOLAR }],
    batteries: [{ startKwh: 20, maxKwh: 40, powerKw: 10, efficiency: 1 }],
    machines: [{ id: "saw" }, { id: "m2", name: "Big press", breakdowns: { meanMinutesToRepair: 90 } }],
    products: [{ route: [{ alternatives: [{ durationSteps: 3 }] }] }],
    orders: [{ quantity: 2 }],
  },
  day: { stepCount: 4, stepMinutes: 30 },
  policy: { name: "eths", drift: { forecastWeightPerKwh: 2, downtimeWeightPerMinute: 1, threshold: 60 } },
  briefing: { buyPerKwh: [1, 1, 1, 1], sellPerKwh: [0, 0, 0, 0] },
});
const an = ($case, value = {}) => Event.create({ body: { $case, value } });
const forecast = (values) =>
  an("forecastIssued", { version: 1, series: [{ quantity: Quantity.AVAILABLE_KW, values }] });
const operations = [{ unit: 0 }, { unit: 1, startStep: 3 }];
const published = (version) => an("schedulePublished", { version, schedule: { operations } });
const step = (at, down = [], nextOperations = []) => [
  an("stepMeasured", { step: at, down, availableKw: [0], energyKwh: [20] }),
  an("setpointsIssued", { step: at, setpoints: { batteryKw: [4], renewableLimitKw: [0], nextOperations } }),
];

/** Lets the trigger have its say after each event, and gives what it said after the last. */
function saidAfter(...events) {
  let state = trigger.initial(run);
  let said = [];
  for (const given of events) {
    state = trigger.evolve(state, given);
    said = [];
    for (let event = trigger.decide(state); event; event = trigger.decide(state)) {
      said.push(event.body.value);
      state = trigger.evolve(state, event);
    }
  }
  return said;
}
const planned = [forecast([40, 40, 40, 40]), published(1)];

test("the day-ahead forecast asks for version 1, from the site's starting state", () => {
  expect(saidAfter(planned[0])).toMatchObject([{ version: 1, state: { step: 0, energyKwh: [20], operations: [] } }]);
});

test("J weighs the net change in the steps to come, and the downtime", () => {
  expect(saidAfter(...planned, forecast([0, 50, 20, 40]), ...step(0, [0]))).toMatchObject([
    { value: 2 * 5 + 30, fired: false, reason: "" },
  ]);
});

test("it fires at the threshold, and says why", () => {
  const [evaluated] = saidAfter(...planned, forecast([40, 40, 40, 10]), ...step(0, [1]));
  expect(evaluated).toMatchObject({ value: 60, fired: true });
  expect(evaluated.reason).toBe(
    "Big press was down for 30 min, and the solar forecast for the rest of the day fell by 15 kWh",
  );
});

test("a request starts at the next step, from the state that this step's setpoints lead to", () => {
  const [, request] = saidAfter(...planned, forecast([40, 40, 40, 10]), ...step(0, [1], [operations[0]]));
  expect(request).toMatchObject({ version: 2, previous: [{ unit: 1 }] });
  expect(request.state).toMatchObject({
    step: 1,
    energyKwh: [18],
    operations: [{ unit: 0, remainingSteps: 2 }],
    availableFromStep: [1, 3],
  });
});

test("one request is open at a time, and drift is counted afresh from the one that is answered", () => {
  const asked = [...planned, ...step(0, [0, 1])];
  expect(saidAfter(...asked, ...step(1, [0]))).toMatchObject([{ value: 90, fired: false }]);
  expect(saidAfter(...asked, ...step(1, [0]), published(2), ...step(2))).toMatchObject([
    { value: 30, scheduleVersion: 2 },
  ]);
});

test("a failed request is made again after an hour, under a new number", () => {
  const failed = [...planned, ...step(0, [0, 1]), an("scheduleFailed", { version: 2 }), ...step(1)];
  expect(saidAfter(...failed)).toMatchObject([{ value: 60, fired: false }]);
  expect(saidAfter(...failed, ...step(2))).toMatchObject([{ fired: true }, { version: 3 }]);
});

test("the last step never fires", () => {
  expect(saidAfter(...planned, ...step(3, [0, 1]))).toMatchObject([{ value: 60, fired: false }]);
});
