import { present } from "@sunshift/contracts";
import { rounded } from "@sunshift/document";
import { shareOf } from "../backtest/summary.ts";
import type { StudyReport, StudyRow } from "./report.ts";

function signed(share: number | null): string {
  if (share === null) return "no base to compare with";
  const digits = { minimumFractionDigits: 1, maximumFractionDigits: 1 };
  return share.toLocaleString("en", { style: "percent", signDisplay: "exceptZero", ...digits });
}

/** What the paper reports of its scenario 2, beside these rows of it. */
export function claimsOf(rows: readonly StudyRow[]): StudyReport["claims"] {
  const [eths, noS2, noS3, noS4] = ["eths", "eths-no-s2", "eths-no-s3", "eths-no-s4"].map((name) =>
    present(
      rows.find(({ policy }) => policy === name),
      `the row of ${name}`,
    ),
  );
  const cost = shareOf(noS2.cost - eths.cost, eths.cost);
  const time = shareOf(noS3.computeMs - eths.computeMs, eths.computeMs);
  const missed = ({ runs, runsOnTime }: StudyRow) => runs.length - runsOnTime;
  return [
    { subject: "Cost without S2", paper: "+25.4%", measured: signed(cost), value: cost },
    { subject: "Computing time without S3", paper: "+3,449%", measured: signed(time), value: time },
    {
      subject: "The order without S4",
      paper: "missed (met with S4)",
      measured: `missed in ${missed(noS4)} of ${noS4.runs.length} (in ${missed(eths)} with S4)`,
      value: rounded(missed(noS4) / noS4.runs.length),
    },
  ];
}
