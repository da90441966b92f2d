import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Bundles each entry, given by its name in dist/ and its path from the root, with all that it imports. */
export function bundle(entryPoints, options = {}) {
  return build({
    absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
    entryPoints,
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
    ...options,
  });
}
