export { adjuster } from "./adjuster.ts";
