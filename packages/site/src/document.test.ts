import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadSite } from "./index.ts";

const folder = mkdtempSync(join(tmpdir(), "sunshift-document-"));
afterAll(() => rmSync(folder, { recursive: true }));

function load(content) {
  writeFileSync(join(folder, "site.yaml"), content);
  return loadSite(join(folder, "site.yaml"));
}

const SITE = "version: 1\nid: a\nname: Gießerei €\ntimeZone: UTC\ncurrency: EUR\ngrid:\n  buyPerKwh: 0.3\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

describe.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-8 with a mark", (text) => Buffer.from(`\uFEFF${text}`)],
  ["UTF-16LE", (text) => utf16(`\uFEFF${text}`)],
  ["UTF-16BE", (text) => utf16(`\uFEFF${text}`).swap16()],
  ["UTF-16 with no mark", utf16],
  ["windows-1252", (text) => Buffer.from(text.replace("€", "\x80"), "latin1")],
])("a site in %s", (_, encode) => {
  test.each(["\n", "\r\n", "\r"])("with the line end %j keeps its text and its line numbers", async (end) => {
    const { spec } = await load(encode(SITE.replaceAll("\n", end)));
    expect([spec.name, spec.grid.buyPerKwh]).toEqual(["Gießerei €", 0.3]);
    await expect(load(encode(`${SITE}oops: 1\n`.replaceAll("\n", end)))).rejects.toThrow("site.yaml:8: unknown key");
  });
});

test.each([
  [
    "another code page",
    Buffer.from(SITE.replace("Gießerei €", "\xc7\xe0\xe2\xee\xe4"), "latin1"),
    "3: is not all UTF-8",
  ],
  ["two encodings", Buffer.from(SITE.replace("Gießerei €", "Caf\xc3\xa9 \xfc"), "latin1"), "3: is not all UTF-8"],
  ["a no-break space", SITE.replace("id: ", "id:\u00A0"), "2: this line has a no-break space"],
])("a site with %s is refused, not garbled", async (_, content, words) => {
  await expect(load(content)).rejects.toThrow(words);
});

const times = (count, write) => Array.from({ length: count }, (_, at) => write(at));

test.each([
  [`a: ${"[".repeat(500_000)}`, "site.yaml:8: is nested deeper than the limit of 32"],
  [`a:\n${"- ".repeat(100_000)}`, "site.yaml:9: is nested deeper"],
  [times(100, (at) => `${" ".repeat(at)}a:`).join("\n"), "is nested deeper"],
  [times(50_000, (at) => `k${at}: 1`).join("\n"), "limit of 200 keys"],
  [`a: {${times(50_000, (at) => `k${at}: 1`)}}`, "limit of 200 keys"],
  [`a: &a 1\nb: [${times(2001, () => "*a")}]`, "site.yaml:9: more than 2000 aliases"],
  [`a: &a [${times(1000, () => 1)}]\nb: [${times(1500, () => "*a")}]`, "site.yaml:9: cannot be expanded"],
  ["a: &a { <<: *a }", "cannot be expanded"],
])("limit %# is refused by name", async (body, words) => {
  await expect(load(SITE + body)).rejects.toThrow(words);
});
