import { readFileSync } from "node:fs";

/** The version and hash of each server's package, for every platform, as the workspace's lockfile has them. */
export function serverPins() {
  const lockfile = readFileSync("pnpm-lock.yaml", "utf8");
  const { optionalDependencies } = JSON.parse(readFileSync("packages/servers/package.json", "utf8"));
  const pins = Object.entries(optionalDependencies).map(([name, version]) => {
    const entry = lockfile.split(`'${name}@${version}':`)[1] ?? "";
    const integrity = /^\s*resolution: \{integrity: ([^,}]+)/.exec(entry)?.[1];
    if (integrity === undefined) throw new Error(`pnpm-lock.yaml has no hash for ${name}@${version}.`);
    return [name, { version, integrity }];
  });
  return Object.fromEntries(pins);
}
