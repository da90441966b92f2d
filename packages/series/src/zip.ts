import { inflateRawSync } from "node:zlib";
import { InputError } from "@sunshift/errors";
import type { SeriesFile } from "./options.ts";

/** A full sheet of a million rows and five columns unpacks to about 240 MB. */
export const MAX_UNPACKED_MEGABYTES = 300;
const DIRECTORY_END = Buffer.from([0x50, 0x4b, 5, 6]);

/** Gives a function that unpacks one entry as text. All that it unpacks counts towards one limit. */
export function openZip({ name: file, bytes }: SeriesFile, maxMegabytes = MAX_UNPACKED_MEGABYTES) {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const damaged = () => new InputError({ file, message: "is a damaged workbook. Export it again, or save it as CSV." });
  const tooLarge = () =>
    new InputError({ file, message: `unpacks to more than the limit of ${maxMegabytes} MB. Save it as CSV.` });
  const field = (at: number, length: number) => {
    if (at < 0 || at + length > zip.length) throw damaged();
    return zip.readUIntLE(at, length);
  };

  const end = zip.lastIndexOf(DIRECTORY_END);
  if (end < 0) throw damaged();
  const entries = new Map<string, number>();
  for (let at = field(end + 16, 4), left = field(end + 10, 2); left > 0; left--) {
    if (field(at, 4) !== 0x02014b50) throw damaged();
    entries.set(zip.toString("utf8", at + 46, at + 46 + field(at + 28, 2)).toLowerCase(), at);
    at += 46 + field(at + 28, 2) + field(at + 30, 2) + field(at + 32, 2);
  }

  let leftBytes = maxMegabytes * 2 ** 20;
  return (name: string): string | undefined => {
    const entry = entries.get(name.toLowerCase());
    if (entry === undefined) return undefined;
    const statedBytes = field(entry + 24, 4);
    if (statedBytes > leftBytes) throw tooLarge();
    const local = field(entry + 42, 4);
    const from = local + 30 + field(local + 26, 2) + field(local + 28, 2);
    let content = zip.subarray(from, from + field(entry + 20, 4));
    try {
      // The stated size may be a lie, so unpacking stops as soon as it is passed.
      if (field(entry + 10, 2) !== 0) content = inflateRawSync(content, { maxOutputLength: statedBytes + 1 });
    } catch (thrown) {
      if (!(typeof thrown === "object" && thrown && "code" in thrown && thrown.code === "ERR_BUFFER_TOO_LARGE"))
        throw damaged();
      const message = `unpacks to more than it states, so it is damaged (the limit is ${maxMegabytes} MB). Export it again.`;
      throw new InputError({ file, message });
    }
    if (content.length !== statedBytes) throw damaged();
    leftBytes -= statedBytes;
    return content.toString();
  };
}
