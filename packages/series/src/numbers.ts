import type { Cell } from "./table.ts";

export type DecimalMark = "point" | "comma";

const NO_VALUE = /^(|-+|[–—?]|nan|null|none|#?n[/.]?[ave]\.?|unknown|unavailable|no data|#div\/0!|#value!)$/i;
const CURRENCY = /[A-Z]{0,2}\p{Sc}|\b(?:EUR|USD|AUD|GBP|CHF|NZD|CAD|SEK|NOK|DKK|PLN|CZK|kr)\b|zł/gu;
const UNIT = /(?:[kMG]?Wh?|(?:ct|c|p|¢)? ?\/ ?[kM]Wh|ct|p|¢)$/i;
const POINT = /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const COMMA = /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?|,\d+)(?:e[+-]?\d+)?$/i;
const PLAIN = /^-?\d+(?:[.,]\d+)?$/;

/** What a cell is worth under each decimal mark (NaN where it cannot be read so), and any unit written after it. */
export interface Readings {
  point: number;
  comma: number;
  unit: string;
}

export const isNoValue = (cell: Cell): boolean => typeof cell === "string" && NO_VALUE.test(cell);

/** Nothing if the cell is no number under either mark. */
export function readingsOf(cell: Cell): Readings | undefined {
  if (typeof cell === "number") return { point: cell, comma: cell, unit: "" };
  if (cell.length > 400) return undefined;
  const isPlain = PLAIN.test(cell);
  const unit = isPlain ? "" : (UNIT.exec(cell)?.[0] ?? "");
  const text = isPlain ? cell : bare(cell.slice(0, cell.length - unit.length));
  const point = POINT.test(text) ? Number(text.includes(",") ? text.replaceAll(",", "") : text) : Number.NaN;
  const comma = COMMA.test(text) ? Number(text.replaceAll(".", "").replace(",", ".")) : Number.NaN;
  return Number.isFinite(point) || Number.isFinite(comma) ? { point, comma, unit } : undefined;
}

/** Without currency signs, spaces or apostrophes between thousands, and with any form of minus in front. */
function bare(text: string): string {
  return text
    .replace(CURRENCY, "")
    .replace(/[−–]/g, "-")
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "")
    .trim()
    .replace(/^'/, "")
    .replace(/^\((.*)\)$|^([^-]*)-$/, "-$1$2")
    .replace(/^([+-])\s+/, "$1")
    .trim();
}

/** The mark that a cell proves, if it can be read in only one way. */
export function markShown(cell: Cell): DecimalMark | undefined {
  const readings = readingsOf(cell);
  if (!readings || Number.isNaN(readings.point) === Number.isNaN(readings.comma)) return undefined;
  return Number.isNaN(readings.point) ? "comma" : "point";
}
