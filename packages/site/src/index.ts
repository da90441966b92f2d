export { describeSite, type SiteSummary } from "./describe.ts";
export { type LoadedSite, loadSite } from "./load.ts";
export { type SiteDay, siteDay } from "./site-day.ts";
