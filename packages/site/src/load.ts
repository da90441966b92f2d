import { describeFault, type Fault, InputError } from "@sunshift/errors";
import { readText } from "@sunshift/series";
import { parseSiteDocument } from "./document.ts";
import { outlineOf } from "./outline.ts";
import { referenceFindings } from "./references.ts";
import { type SiteSpec, siteSchema } from "./schema.ts";
import { schemaFindings, wordIssue } from "./schema-faults.ts";
import { type LoadedSeries, loadSources } from "./sources.ts";
import { siteWarnings } from "./warnings.ts";

const MAX_MEGABYTES = 1;
const MAX_FAULTS_SHOWN = 50;

export interface LoadedSite {
  path: string;
  spec: SiteSpec;
  /** The series that the file gives, by key: `grid.buyPerKwh`, `renewables[0].measuredKw`. */
  series: ReadonlyMap<string, LoadedSeries>;
  warnings: string[];
}

/** Reads a site file and its series files. Throws one InputError with every fault found. */
export async function loadSite(path: string): Promise<LoadedSite> {
  const document = parseSiteDocument(await readText(path, MAX_MEGABYTES), path);
  const parsed = siteSchema.safeParse(document.data, { error: wordIssue });
  const outline = outlineOf(document.data);
  const { series, faults: seriesFaults } = await loadSources(outline, path);

  const findings = [...schemaFindings(parsed.error?.issues ?? []), ...referenceFindings(outline)];
  const located = findings.slice(0, MAX_FAULTS_SHOWN).map(document.locate);
  const faults = distinct([...located.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)), ...seriesFaults]);
  if (findings.length > located.length) {
    faults.push({ file: path, message: `and ${findings.length - located.length} more faults.` });
  }
  if (!parsed.success || faults.length > 0) throw new InputError(...faults);

  const warnings = siteWarnings(parsed.data, series).map(document.locate).map(describeFault);
  return { path, spec: parsed.data, series, warnings };
}

/** Two series that read one faulty file find the same fault. */
function distinct(faults: Fault[]): Fault[] {
  return [...new Map(faults.map((fault) => [describeFault(fault), fault])).values()];
}
