import { chmodSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { findNatsServer } from "./binaries.ts";
import { POSTGRES_USER, runnableBinaries } from "./postgres-install.ts";

const scratch = mkdtempSync(join(tmpdir(), "sunshift-"));
afterAll(() => rmSync(scratch, { recursive: true }));

function folderWithNats(version) {
  const folder = mkdtempSync(join(scratch, "bin-"));
  writeFileSync(join(folder, "nats-server"), `#!/bin/sh\necho "nats-server: v${version}"\n`, { mode: 0o755 });
  return folder;
}

test.each(["2.10.23", "2.11.0", "2.100.1", "3.0.0-RC.1"])("NATS %s on PATH is used", (version) => {
  const folder = folderWithNats(version);
  expect(findNatsServer(folder)).toBe(join(folder, "nats-server"));
});

test.each(["2.9.10", "2.10.22", "2.10.3", "unknown"])("NATS %s on PATH is passed over", (version) => {
  const newer = folderWithNats("2.12.0");
  expect(findNatsServer([folderWithNats(version), newer].join(delimiter))).toBe(join(newer, "nats-server"));
});

test("Postgres binaries that cannot run in place are copied out, and a thinned copy is mended", () => {
  // Root's way is barred by the private scratch folder, and anyone else's by the read-only one.
  const packageDir = join(scratch, "package");
  for (const folder of ["bin", "lib"]) mkdirSync(join(packageDir, "native", folder), { recursive: true });
  const links = [{ source: "native/lib/libpq.so.5.18", target: "native/lib/libpq.so.5" }];
  writeFileSync(join(packageDir, "package.json"), JSON.stringify({ version: scratch }));
  writeFileSync(join(packageDir, "native/pg-symlinks.json"), JSON.stringify(links));
  writeFileSync(join(packageDir, "native/lib/libpq.so.5.18"), "library");
  writeFileSync(join(packageDir, "native/bin/postgres"), "program", { mode: 0o700 });
  if (!POSTGRES_USER) chmodSync(join(packageDir, "native/lib"), 0o555);

  const binDir = runnableBinaries(packageDir);
  const copy = join(binDir, "../..");
  try {
    expect(binDir.startsWith(scratch)).toBe(false);
    expect(readFileSync(join(binDir, "../lib/libpq.so.5"), "utf8")).toBe("library");
    expect(statSync(join(binDir, "postgres")).mode & 0o777).toBe(0o755);

    rmSync(join(binDir, "postgres"));
    expect(existsSync(join(runnableBinaries(packageDir), "postgres"))).toBe(true);

    chmodSync(copy, 0o777);
    expect(() => runnableBinaries(packageDir)).toThrow("others can change it");
  } finally {
    chmodSync(join(packageDir, "native/lib"), 0o755);
    rmSync(copy, { recursive: true });
  }
});
