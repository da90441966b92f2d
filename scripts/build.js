// Bundles the command, the library and the solver's thread into dist/, which needs no node_modules.
import { copyFileSync, mkdirSync, realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
mkdirSync("dist", { recursive: true });

await build({
  entryPoints: {
    cli: "packages/cli/src/index.ts",
    index: "packages/library/src/index.ts",
    "solver-thread": "services/optimiser/src/thread.ts",
  },
  outdir: "dist",
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20",
  // CommonJS dependencies call require, which an ES module lacks.
  banner: {
    js: 'import { createRequire as __require_ } from "node:module"; const require = __require_(import.meta.url);',
  },
  logLevel: "warning",
});

copyFileSync(realpathSync("packages/planner/node_modules/highs/build/highs.wasm"), "dist/highs.wasm");
