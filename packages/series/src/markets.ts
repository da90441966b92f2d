import type { Header } from "./header.ts";
import type { SeriesOptions, SeriesSettings } from "./options.ts";

/** Australia's market keeps Queensland's time all year, in every region. */
export const NEM_ZONE = "Etc/GMT-10";

const HEADER_ZONES: [RegExp, string][] = [
  [/\b(CET ?\/ ?CEST|MEZ ?\/ ?MESZ)\b|^MTU \(CET\)/i, "Europe/Brussels"],
  [/\bEET ?\/ ?EEST\b|^MTU \(EET\)/i, "Europe/Athens"],
  [/\bWET ?\/ ?WEST\b|^MTU \(WET\)/i, "Europe/Lisbon"],
  [/\b(UTC|GMT)\b(?! ?[-+/])/i, "UTC"],
];

/** What a publisher's format fixes without saying it in each file. */
export interface Market extends Pick<SeriesSettings, "column" | "timeColumn" | "stamp" | "dateOrder" | "timeZone"> {
  format?: string;
  /** The units of columns whose names give none. */
  units?: Map<string, string>;
  /** Whether a row is written only when the value changes. */
  isOnChange?: boolean;
}

export function marketOf({ names }: Header, { as }: SeriesOptions): Market {
  const find = (pattern: RegExp) => names.find((name) => pattern.test(name));
  const settlement = find(/^SETTLEMENTDATE$/i);
  if (settlement && find(/^(RRP|TOTALDEMAND)$/i)) {
    return {
      format: "AEMO",
      column: find(as === "price" ? /^RRP$/i : /^TOTALDEMAND$/i),
      timeColumn: settlement,
      stamp: "end",
      timeZone: NEM_ZONE,
      units: new Map(Object.entries({ RRP: "AUD/MWh", TOTALDEMAND: "MW" })),
    };
  }
  if (find(/^Delivery Start \(CET\)$/i)) {
    const prices = names.filter((name) => /\bPrice \([A-Z]{3}\)$/.test(name));
    const units = new Map(prices.map((name) => [name.toUpperCase(), "per MWh"]));
    return { format: "Nord Pool", timeZone: "Europe/Brussels", dateOrder: "dmy", units };
  }
  if (find(/^last_changed$/)) return { isOnChange: true };
  const period = find(/^MTU\b|^Time \((CET|EET|WET|UTC).* - /i);
  if (!period) return {};
  const column = as === "price" ? find(/^Day-ahead (Energy )?Price/i) : undefined;
  return { format: "ENTSO-E", column, timeColumn: period, dateOrder: "dmy" };
}

/** The zone that a time column's name states, as in "MTU (CET/CEST)" or "Time (UTC+1)". */
export function zoneNamedIn(name: string): string | undefined {
  const words = name.replace(/_|(?<=[a-z])(?=UTC|Utc)/g, " ");
  const [, sign, hours] = /\b(?:UTC|GMT) ?([+-])0?(\d|1[0-2])(?::?00)?(?![\d:.])/i.exec(words) ?? [];
  // The Etc zones count westwards.
  if (sign) return `Etc/GMT${sign === "+" ? "-" : "+"}${hours}`;
  return HEADER_ZONES.find(([pattern]) => pattern.test(words))?.[1];
}
