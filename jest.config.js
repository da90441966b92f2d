export default {
  roots: ["packages", "services", "tests"],
  testMatch: ["**/*.test.ts"],
  transform: {
    "\\.[jt]s$": ["@swc/jest", { jsc: { parser: { syntax: "typescript" }, target: "es2022" } }],
  },
  // These ship as ES modules only, which jest cannot require.
  transformIgnorePatterns: ["/node_modules/(?!\\.pnpm|temporal-|suncalc)"],
  // Looking a global up through jest's sandbox makes the planner's hot loops many times slower.
  sandboxInjectedGlobals: ["Math", "Number", "Infinity"],
  testTimeout: 120_000,
};
