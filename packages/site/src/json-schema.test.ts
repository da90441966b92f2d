import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { parse } from "yaml";
import { siteJsonSchema } from "./index.ts";

const schema = JSON.parse(siteJsonSchema());
const accepts = new Ajv({ validateFormats: false, allowUnionTypes: true }).compile(schema);
const example = (name) => parse(readFileSync(`examples/${name}/site.yaml`, "utf8"), { merge: true });

test("the published schema is current: if not, copy the one that `sunshift init` writes, and format it", () => {
  expect(JSON.parse(readFileSync("schema/site.schema.json", "utf8"))).toEqual(schema);
});

test("every key has a description", () => {
  const keys = [];
  JSON.stringify(schema, (key, value) => {
    if (key === "properties") keys.push(...Object.entries(value));
    return value;
  });
  expect(keys.length).toBeGreaterThan(70);
  expect(keys.filter(([, { description }]) => !description).map(([key]) => key)).toEqual([]);
});

test("it accepts the examples", () => {
  const names = readdirSync("examples", { recursive: true }).filter((path) => path.endsWith("site.yaml"));
  expect(names.length).toBeGreaterThan(1);
  for (const name of names) expect([accepts(example(name.slice(0, -10))), accepts.errors]).toEqual([true, null]);
});

test.each([
  [{ holidays: ["2025-12-25"], baseLoadKw: [{ days: ["mon-sun", "holiday"], months: "jan-dec", value: 1 }] }, true],
  [{ stepMinute: 5 }, false],
  [{ stepMinutes: 7 }, false],
  [{ grid: {} }, false],
  [{ baseLoadKw: { column: "kw" } }, false],
])("with %j it says %s", (change, valid) => {
  expect(accepts({ ...example("sheet-metal"), ...change })).toBe(valid);
});
