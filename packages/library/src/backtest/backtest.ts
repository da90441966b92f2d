import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { describeFault, InputError } from "@sunshift/errors";
import { type LoadedSite, loadSite, siteDay } from "@sunshift/site";
import { ALGORITHMS } from "../algorithms.ts";
import { onDeployment } from "../batch/deployment.ts";
import { contentKey, HINDSIGHT, inLanes, type Job } from "../batch/job.ts";
import { jobCount } from "../batch/limits.ts";
import { startWorkers, threadEntry } from "../batch/workers.ts";
import { journalPath, NO_JOURNAL, openJournal } from "./journal.ts";
import type { BacktestOptions, BacktestReport, BacktestRun } from "./report.ts";
import { type Request, requestOf, USUAL } from "./request.ts";
import { summarise } from "./summary.ts";

const JOBS_ON_DEPLOYMENT = 4;
const MAX_WARNINGS = 20;

interface Task {
  date: string;
  policy: string;
  /** The seeds that this one job answers for. */
  seeds: number[];
  job: Job;
  key: string;
}

/** What is learnt of the days as their turns come. */
interface Findings {
  skipped: BacktestReport["skipped"];
  warnings: string[];
}

/** Runs every day of a range under each policy and seed. A day with bad data is listed and skipped. */
export async function backtest(sitePath: string, options: BacktestOptions): Promise<BacktestReport> {
  const { from, to, server, token = process.env.SUNSHIFT_TOKEN, onProgress } = options;
  const request = requestOf(options);
  const { dates, policies, seeds } = request;
  const jobs = jobCount(options.jobs, server === undefined ? availableParallelism() : JOBS_ON_DEPLOYMENT);
  const loaded = await loadSite(sitePath);
  const notices = [...loaded.warnings];
  const path = options.journal ?? journalPath([resolve(sitePath), from, to, policies, seeds.length, server]);
  const journal = path === false ? NO_JOURNAL : openJournal(path, (warning) => notices.push(warning));
  // The thread's entry names the rest of its code by content, so even a change that raised no version is seen.
  const build = contentKey([ALGORITHMS, readFileSync(threadEntry(), "utf8"), server]);

  const findings: Findings = { skipped: [], warnings: [] };
  const runs: BacktestRun[] = [];
  const runner = server === undefined ? startWorkers(jobs) : await onDeployment(server, token, jobs);
  await inLanes(tasksOf(loaded, request, build, findings), runner.lanes, async ({ date, policy, job, ...task }) => {
    let figures = journal.find(task.key);
    if (!figures) {
      const outcome = await runner.run(job);
      figures = outcome.figures;
      // A run with a warning, such as a fallback, may go better next time.
      if (outcome.warnings.length === 0) journal.note(task.key, figures);
      findings.warnings.push(...outcome.warnings.map((text) => `${date}, ${policy}, seed ${task.seeds[0]}: ${text}`));
    }
    for (const seed of task.seeds) runs.push({ date, policy, seed, ...figures });
    onProgress?.({
      done: runs.length,
      total: (dates.length - findings.skipped.length) * policies.length * seeds.length,
    });
  }).finally(() => runner.close());

  if (runs.length === 0) {
    const [{ date, reason }] = findings.skipped;
    throw new InputError({ message: `No day from ${from} to ${to} can be run. On ${date}: ${reason}` });
  }
  journal.remove();
  const rank = ({ policy }: BacktestRun) => policies.indexOf(policy);
  runs.sort((one, other) => one.date.localeCompare(other.date) || rank(one) - rank(other) || one.seed - other.seed);
  const { id, name, currency } = loaded.spec;
  return {
    site: id,
    siteName: name || id,
    currency,
    from,
    to,
    seeds: seeds.length,
    days: dates.length - findings.skipped.length,
    summary: request.asked.map((policy) => summarise(policy, runs, seeds.length)),
    baselines: [USUAL, HINDSIGHT].map((policy) => summarise(policy, runs, seeds.length)),
    skipped: findings.skipped,
    warnings: [...notices, ...firstOf(findings.warnings.sort())],
    runs: runs.filter(({ policy }) => request.asked.includes(policy)),
  };
}

/** Resolves each day only when its first job is wanted, so that only the days in hand are in memory. */
function* tasksOf(loaded: LoadedSite, request: Request, build: string, findings: Findings): Generator<Task> {
  for (const date of request.dates) {
    const resolved = usableDay(loaded, date, findings);
    if (!resolved) continue;
    const { site, day, briefing, drift, measured } = resolved;
    const dayKey = contentKey([build, site, day, briefing, drift, measured]);
    for (const policy of request.policies) {
      for (const seeds of policy === HINDSIGHT ? [request.seeds] : request.seeds.map((seed) => [seed])) {
        const settings = { site, day, briefing, seed: seeds[0], policy: { name: policy, drift } };
        yield { date, policy, seeds, job: { settings, measured }, key: contentKey([dayKey, policy, seeds[0]]) };
      }
    }
  }
}

function usableDay(loaded: LoadedSite, date: string, { skipped, warnings }: Findings) {
  try {
    const resolved = siteDay(loaded, date);
    const measured = resolved.measured();
    warnings.push(...resolved.warnings.map((text) => `${date}: ${text}`));
    return { ...resolved, measured };
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    skipped.push({ date, reason: thrown.faults.map(describeFault).join(" ") });
    return undefined;
  }
}

function firstOf(warnings: string[]): string[] {
  const more = warnings.length - MAX_WARNINGS;
  return more > 0 ? [...warnings.slice(0, MAX_WARNINGS), `And ${more} more warnings about single days.`] : warnings;
}
