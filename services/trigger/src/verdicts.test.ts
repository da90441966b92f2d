import { Dispatch, Event, Quantity, RunStarted } from "@sunshift/contracts";
import { trigger } from "./trigger.ts";

const STEPS = 12;
const everyStep = (value) => Array(STEPS).fill(value);
const an = ($case, value = {}) => Event.create({ body: { $case, value } });
const sun = (version, kw) =>
  an("forecastIssued", {
    version,
    series: [
      { quantity: Quantity.AVAILABLE_KW, values: everyStep(kw) },
      { quantity: Quantity.BASE_LOAD_KW, values: everyStep(40) },
    ],
  });

/** A day of quarter hours in which a generator is scheduled to cover the load. Gives S3's reason at each step. */
function reasons(policy, { steps, sunKw = 0, down = [], operations = [], dueStep = STEPS, minSaving = 1 }) {
  const run = RunStarted.create({
    site: {
      currency: "EUR",
      caution: { minSaving },
      renewables: [{ curtailable: true }],
      generators: [{ dispatch: Dispatch.PARTIAL, maxKw: 40, costPerKwh: 0.2 }],
      machines: [{ id: "press" }],
      products: [{ route: [{ alternatives: [{ durationSteps: 2 }] }] }],
      orders: [{ id: "lids", quantity: 1, dueStep }],
    },
    day: { stepCount: STEPS, stepMinutes: 15 },
    policy: { name: policy, drift: { forecastWeightPerKwh: 1, threshold: 1 } },
    briefing: { buyPerKwh: everyStep(0.3), sellPerKwh: everyStep(0) },
  });
  const schedule = { operations, steps: everyStep({ generatorKw: [40] }), powerValuePerKwh: everyStep(0.2) };
  const events = [sun(1, 0), an("schedulePublished", { version: 1, schedule }), sun(2, sunKw)];
  for (let step = 0; step < steps; step++) {
    const setpoints = { generatorKw: [40], renewableLimitKw: [0] };
    events.push(an("stepMeasured", { step, down, availableKw: [sunKw] }), an("setpointsIssued", { step, setpoints }));
  }
  const said = [];
  events.reduce((before, given) => {
    let state = trigger.evolve(before, given);
    for (let event = trigger.decide(state); event; event = trigger.decide(state)) {
      if (event.body.$case === "triggerEvaluated") said.push(event.body.value.reason);
      state = trigger.evolve(state, event);
    }
    return state;
  }, trigger.initial(run));
  return said;
}

test.each([
  ["offline", ["", "", "", ""]],
  ["periodic", ["", "", "", "the hourly reschedule"]],
  ["eths-no-s3", ["every step is planned again", "", "", ""]],
])("%s goes by the clock, whatever the weather, one request at a time", (policy, expected) => {
  expect(reasons(policy, { steps: 4, sunKw: 30 })).toEqual(expected);
});

describe("sunshift", () => {
  test("is quiet while the day goes to plan", () => {
    expect(reasons("sunshift", { steps: 4 })).toEqual(["", "", "", ""]);
  });

  test("fires once turning the generator down should save the set amount, and says how much", () => {
    // 10 kW at 0.20 is given away: in full for the next two hours, and at 15% for the last 45 minutes.
    expect(reasons("sunshift", { steps: 2, sunKw: 10 })).toEqual([
      "",
      expect.stringMatching(/^a new schedule should save about 4\.2[23] EUR: the solar forecast .* rose by 25 kWh$/),
    ]);
    expect(reasons("sunshift", { steps: 2, sunKw: 10, minSaving: 5 })).toEqual(["", ""]);
  });

  test("fires when a breakdown would make a unit late", () => {
    const broken = { steps: 3, down: [0], operations: [{ startStep: 0, endStep: 2 }], dueStep: 4 };
    expect(reasons("sunshift", broken)).toEqual(["", "", "order lids would end 15 min after its due time"]);
  });

  test("fires when work is well into its time reserve", () => {
    const broken = { steps: 4, down: [0], operations: [{ startStep: 0, endStep: 2, safeStartStep: 1 }] };
    expect(reasons("sunshift", broken).at(-1)).toBe("order lids is at risk: press is 45 min into its time reserve");
  });
});
