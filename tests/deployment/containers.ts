// Does by hand what an engine would do with the Dockerfile and the Compose files, with every address on loopback.
import { cpSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { findNatsServer, freePort } from "@sunshift/servers";
import { parse } from "yaml";
import { folderWith, ROOT } from "../e2e/workshop.ts";
import { background } from "./watching.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");

/** The last stage, copied from the tree that `npm test` has just built as the first stage would. */
export function buildImage() {
  const stage = read("infra/Dockerfile")
    .split(/^FROM .*$/m)
    .at(-1);
  const all = (word) => [...stage.matchAll(new RegExp(`^${word} (.*)$`, "gm"))].map(([, rest]) => rest);
  const folder = folderWith();
  for (const [, ...sources] of all("COPY").map((line) => line.split(" "))) {
    const target = sources.pop();
    for (const source of sources.map((path) => path.replace("/src", ROOT))) {
      cpSync(source, join(folder, target, statSync(source).isFile() ? basename(source) : ""), { recursive: true });
    }
  }
  return {
    folder,
    user: all("USER")[0],
    env: Object.fromEntries(all("ENV").flatMap((line) => line.split(" ").map((pair) => pair.split("=")))),
    entrypoint: JSON.parse(all("ENTRYPOINT")[0]),
    healthCheck: JSON.parse(all("HEALTHCHECK")[0].split(" CMD ")[1]),
  };
}

/** The services of some Compose files, later ones over earlier ones, with variables filled in. */
export function composeServices(files, variables) {
  const services = {};
  for (const file of files) {
    const text = read(file).replace(/\$\{(\w+)(?::([?-])([^}]*))?\}/g, (_, name, kind, rest) => {
      if (!variables[name] && kind === "?") throw new Error(rest);
      return variables[name] ?? rest ?? "";
    });
    for (const [name, service] of Object.entries(parse(text, { merge: true }).services)) {
      const environment = { ...services[name]?.environment, ...service.environment };
      services[name] = { ...services[name], ...service, environment };
    }
  }
  return services;
}

/** Gives each port of each container a free one on loopback. */
export async function loopbackNetwork(names) {
  const ports = {};
  for (const name of names) {
    for (const port of [4222, 5432, 6222, 7700, 7701, 8222]) ports[`${name}:${port}`] = await freePort();
  }
  const rewrite = (self, text) =>
    text.replace(/([\w.-]+):(\d{4})\b/g, (address, host, port) => {
      const mapped = ports[`${["0.0.0.0", "127.0.0.1"].includes(host) ? self : host}:${port}`];
      if (mapped === undefined) throw new Error(`No container listens at ${address}.`);
      return `127.0.0.1:${mapped}`;
    });
  const rewriteAll = (self, env) =>
    Object.fromEntries(Object.entries(env).map(([name, value]) => [name, rewrite(self, value)]));
  return { ports, rewrite, rewriteAll };
}

export function runNats(name, { command, environment, volumes, healthcheck }, network) {
  const folder = folderWith();
  const mounts = volumes.map((volume) => volume.split(":"));
  const [, dataPath] = mounts.find(([source]) => !source.startsWith("."));
  for (const [source, target] of mounts.filter(([path]) => path.startsWith("."))) {
    const text = network.rewrite(name, read(source));
    if (text.includes("store_dir") && !text.includes(`"${dataPath}"`)) throw new Error("The store is on no volume.");
    writeFileSync(join(folder, basename(target)), text.replace(`"${dataPath}"`, JSON.stringify(folder)));
  }
  const args = command.slice(1).map((arg) => arg.replace("/etc/nats", folder));
  const env = network.rewriteAll(name, environment);
  const healthUrl = network.rewrite(name, healthcheck.test.at(-1));
  const isHealthy = () =>
    fetch(healthUrl).then(
      ({ ok }) => ok,
      () => false,
    );
  return { ...background(findNatsServer(), args, { env }), isHealthy };
}

export function runService(name, { command, environment }, image, network) {
  const env = { ...image.env, ...network.rewriteAll(name, environment), SUNSHIFT_HOST: "127.0.0.1" };
  for (const key of ["SUNSHIFT_HEALTH_PORT", "SUNSHIFT_API_PORT"]) env[key] = network.ports[`${name}:${env[key]}`];
  const run = ([program, ...args]) =>
    background(program === "node" ? process.execPath : program, args, { cwd: image.folder, env });
  const isHealthy = async () => (await run(image.healthCheck).ended).status === 0;
  return { ...run([...image.entrypoint, ...command]), isHealthy };
}
