import { type Fault, InputError } from "@sunshift/errors";
import type { Header } from "./header.ts";
import { type SeriesOptions, setting } from "./options.ts";
import { quote } from "./quote.ts";
import { textAt } from "./table.ts";
import { ZONE_HOURS } from "./timestamps.ts";
import { DAY_MS, isTimeZone, MINUTE_MS } from "./zone.ts";
import { ZoneOffsets } from "./zone-offsets.ts";

const SUMMER = /^([CEW]EST|BST|MESZ|\w+DT)$/;
const LABEL = /^[#\s]*(time[ _]?zone|tz|zeitzone|tijdzone)\b[\s:=]*/i;

/** What a title or a column says of the zone, as in "Time zone: UTC". */
export function zoneNoteOf({ titles, names, sample }: Header): string {
  const title = titles.map(({ cells }) => cells.join(" ")).find((line) => LABEL.test(line));
  const column = names.findIndex((name) => LABEL.test(name));
  return (title?.replace(LABEL, "") ?? textAt(sample[0], column)).trim();
}

/** The zone of a note that leaves no doubt. "CET" and "UTC+1" are also written for clocks that change in summer. */
export function zoneNotedIn(note: string): string | undefined {
  return /^(UTC|\w+\/[\w/+-]+)$/.test(note) && isTimeZone(note) ? note : undefined;
}

/** Refuses the site's zone for a file that names another, and warns where the name fits only part of the year. */
export function doubtSiteZone(
  words: string,
  timeZone: string,
  atMs: number,
  place: { file: string; line: number },
  options: SeriesOptions,
): Fault[] {
  const offset = /\b(?:UTC|GMT) ?([+-])(\d\d?)(?::?(\d\d))?/.exec(words);
  const named = offset?.[0] ?? words.split(/[^A-Za-z]+/).find((word) => word.length > 1 && ZONE_HOURS.has(word));
  if (named === undefined) return [];
  const hours = offset
    ? Number(`${offset[1]}1`) * (Number(offset[2]) + Number(offset[3] ?? 0) / 60)
    : ZONE_HOURS.get(named);
  const zone = new ZoneOffsets(timeZone);
  const seasons = [0, 91, 182, 273].map((days) => zone.offsetAtMs(atMs + days * DAY_MS) / (60 * MINUTE_MS));
  if (seasons.every((each) => each === hours)) return [];
  // London's summer has the offset of CET, and is not CET.
  const fits = offset
    ? seasons.includes(Number(hours))
    : (SUMMER.test(named) ? Math.max : Math.min)(...seasons) === hours;
  const mend = `Give the file's zone with ${setting(options, "timeZone")}.`;
  const said = `says that its times are in ${quote(named)}`;
  if (!fits) throw new InputError({ ...place, message: `${said}, which ${timeZone} never is. ${mend}` });
  return [{ ...place, message: `${said}. They are read in ${timeZone}, whose clocks change. ${mend}` }];
}
