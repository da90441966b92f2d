// readable-stream declares its own `Number`, which clashes with the one injected below. This makes it use Node's streams.
process.env.READABLE_STREAM = "disable";

export default {
  roots: ["packages", "services", "tests"],
  testMatch: ["**/*.test.ts"],
  transform: {
    "\\.[jt]s$": ["@swc/jest", { jsc: { parser: { syntax: "typescript" }, target: "es2022" } }],
  },
  // These ship as ES modules only, which jest cannot require.
  transformIgnorePatterns: ["/node_modules/(?!\\.pnpm|temporal-|suncalc|postgres)"],
  // Looking a global up through jest's sandbox makes the planner's hot loops many times slower.
  sandboxInjectedGlobals: ["Math", "Number", "Infinity"],
  testTimeout: 120_000,
};
