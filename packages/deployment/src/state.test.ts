import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "@sunshift/errors";
import { settleState } from "./state.ts";

let dataDir = "";
beforeEach(() => {
  dataDir = mkdtempSync(join(tmpdir(), "sunshift-"));
});
afterEach(() => rmSync(dataDir, { recursive: true }));

const settle = (options = {}) => settleState(dataDir, { dataDir, ...options });

test("a taken port is picked again, unless it was asked for", async () => {
  const before = await settle();
  expect(await settle()).toEqual(before);
  const squatter = createServer().listen(before.ports.api, "127.0.0.1");
  await once(squatter, "listening");
  try {
    await expect(settle({ port: before.ports.api })).rejects.toThrow(`Port ${before.ports.api} on 127.0.0.1 is taken`);
    const notices = [];
    const after = await settle({ onNotice: (notice) => notices.push(notice) });
    expect(after).toEqual({ ...before, ports: { ...before.ports, api: after.ports.api } });
    expect(notices).toEqual([`Port ${before.ports.api} is taken, so api moves to ${after.ports.api}.`]);
  } finally {
    squatter.close();
  }
});

test("a server gives way when its port is asked for the API", async () => {
  const { nats } = (await settle()).ports;
  const { ports } = await settle({ port: nats });
  expect(ports.api).toBe(nats);
  expect(ports.nats).not.toBe(nats);
});

test.each([
  ['{"version":1,"secrets":{"apiToken":"hush', "is damaged. Restore"],
  ['{"version":1,"secrets":{"apiToken":"hush"}}', "is damaged at secrets.apiToken. Restore"],
  ['{"version":2}', "has format 2"],
])("%s is refused, not shown and not overwritten", async (text, message) => {
  const file = join(dataDir, "state.json");
  writeFileSync(file, text);
  const thrown = await settle().catch((error) => error);
  expect(thrown).toBeInstanceOf(InputError);
  expect(thrown.message).toContain(`${file}: ${message}`);
  expect(thrown.message).not.toContain("hush");
  expect(readFileSync(file, "utf8")).toBe(text);
});

test("no new password is made up for a database that has one", async () => {
  mkdirSync(join(dataDir, "postgres/data"), { recursive: true });
  await expect(settle()).rejects.toThrow("and with it the database's password");
});
