import { DATE, EAGER, json, machines, sunshift, workshop } from "./workshop.ts";

test("the tables hold the paper's cases, and the claims follow from them", () => {
  const folder = workshop({
    stepMinutes: 60,
    machines: machines({ meanMinutesToFailure: 150, meanMinutesToRepair: 60 }),
    generators: [{ id: "turbine", maxKw: 20, costPerKwh: 0.25 }],
    trigger: { ...EAGER, threshold: 100 },
  });
  const { tables, claims } = json(folder, `study site.yaml --date ${DATE} --seeds 1`);
  expect(tables.map(({ scenario, rows }) => [scenario, ...rows.map(({ name }) => name)])).toEqual([
    [0, "eths"],
    [1, "eths", "offline", "periodic", "absorb", "sunshift"],
    [2, "eths", "eths-no-s2", "eths-no-s3", "eths-no-s4"],
    [3, "battery", "battery + generators", "battery + generators + last machine"],
    [4, "forecast-heavy", "downtime-heavy"],
    [4, "half", "the site's", "double"],
  ]);
  const [[eths], , [, noS2, noS3, noS4], categories, , [half, own, double]] = tables.map(({ rows }) => rows);
  expect(eths.runs[0].digest).toBe(json(folder, `simulate site.yaml --date ${DATE} --policy eths`).digest);
  // Equal to the nanosecond, so made once.
  expect([own.runs, categories[0].runs]).toEqual([eths.runs, eths.runs]);
  expect(new Set(categories.map(({ runs }) => runs[0].digest)).size).toBe(3);
  expect(half.reschedules).toBeGreaterThan(double.reschedules);
  expect(claims[0].value).toBeCloseTo(noS2.cost / eths.cost - 1, 5);
  expect(claims[1].value).toBeCloseTo(noS3.computeMs / eths.computeMs - 1, 5);
  expect(claims[2].value).toBe(1 - noS4.runsOnTime);
});

test("a site with no battery, generator or machine gets notes", () => {
  const folder = workshop({ stepMinutes: 60, batteries: [], machines: [], products: [], orders: [] });
  const { status, stdout } = sunshift(folder, `study site.yaml --date ${DATE} --seeds 1`);
  expect(status).toBe(0);
  for (const lack of ["battery", "generator", "machine with work"]) expect(stdout).toContain(`has no ${lack}, so that`);
  expect(stdout).toMatch(/Cost without S2 +\+25\.4% +0\.0%/);
});
