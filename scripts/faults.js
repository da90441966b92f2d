// Bundles the seeded fault run and starts it.
import { bundle } from "./bundle.js";

await bundle({ faults: "tests/faults/index.ts" });
await import("../dist/faults.js");
