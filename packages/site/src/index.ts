export { describeSite, type SiteSummary } from "./describe.ts";
export { MAX_MAGNITUDE } from "./fields.ts";
export { type LoadedSite, loadSite } from "./load.ts";
export { type PackedSite, packSite, unpackSite } from "./packed.ts";
export { briefingFaults, conditionsFaults } from "./resolved-series.ts";
export { resolvedSiteFaults } from "./resolved-site.ts";
export { loadScenario } from "./scenario.ts";
export { type SiteDay, siteDay } from "./site-day.ts";
export { workloadFault } from "./workload.ts";
