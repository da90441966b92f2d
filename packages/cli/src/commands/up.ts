import { once } from "node:events";
import { join } from "node:path";
import { type Fault, InputError, ServerError } from "@sunshift/errors";
import { loadSite, packSite } from "@sunshift/site";
import { type Command, InvalidArgumentError, Option } from "commander";
import { counted } from "../layout.ts";
import { print, printErrors, warn } from "../terminal.ts";

interface Flags {
  data: string;
  optimisers?: number;
  replicas?: number;
  port?: number;
  natsUrl?: string;
  postgresUrl?: string;
}

const HELP = `
A given NATS server's token is read from SUNSHIFT_NATS_TOKEN. Give a URL that holds a password through the
environment, as other users can read a command line.

Examples:
  sunshift up --data .sunshift
  sunshift up site.yaml --data /var/lib/sunshift --optimisers 4 --port 7700`;

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number, such as 2.");
  return Number(text);
}

/** As for the services, an empty variable counts as unset. */
function setting(flags: string, help: string, variable: string): Option {
  const option = new Option(flags, process.env[variable] === "" ? `${help} (env: ${variable})` : help);
  return process.env[variable] === "" ? option : option.env(variable);
}

export function addUp(program: Command): void {
  const count = (flags: string, help: string, variable: string) =>
    setting(flags, help, variable).argParser(wholeNumber);
  program
    .command("up")
    .description("run every service as a process, with NATS and Postgres, until Ctrl-C")
    .argument("[site...]", "site files to register")
    .requiredOption("--data <folder>", "where the event log, the database, the secrets and up.json are kept")
    .addOption(count("--optimisers <number>", "solver processes; 1 by default", "SUNSHIFT_OPTIMISERS"))
    .addOption(count("--replicas <number>", "of each other service; 1 by default", "SUNSHIFT_REPLICAS"))
    .addOption(count("--port <number>", "of the API; by default the last one, or any", "SUNSHIFT_API_PORT"))
    .addOption(setting("--nats-url <url>", "use this NATS, and start none", "SUNSHIFT_NATS_URL"))
    .addOption(setting("--postgres-url <url>", "use this Postgres, and start none", "SUNSHIFT_POSTGRES_URL"))
    .addHelpText("after", HELP)
    .action(run);
}

/** Lists the faults of all the files at once. */
async function checkSites(paths: string[]): Promise<void> {
  const faults: Fault[] = [];
  const pathsById = new Map<string, string>();
  for (const path of paths) {
    try {
      const { spec, warnings } = await loadSite(path);
      // Only this knows how much may be sent to a gateway.
      await packSite(path);
      warn(warnings);
      const other = pathsById.get(spec.id);
      if (other) faults.push({ file: path, message: `has the same id as ${other}. Give each site its own.` });
      pathsById.set(spec.id, path);
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      faults.push(...thrown.faults);
    }
  }
  if (faults.length > 0) throw new InputError(...faults);
}

async function register(paths: string[], url: string, token: string): Promise<void> {
  const { connect, registerSite } = await import("@sunshift/client");
  const client = connect(url, token);
  try {
    for (const path of paths) await registerSite(client, path);
  } finally {
    client.close();
  }
}

async function run(sites: string[], { data, ...flags }: Flags): Promise<void> {
  await checkSites(sites);
  const { ServerUnavailable, startDeployment } = await import("@sunshift/deployment");
  const stop = new AbortController();
  const stopAsked = once(stop.signal, "abort");
  process.on("SIGINT", () => stop.abort()).on("SIGTERM", () => stop.abort());

  const deployment = await startDeployment({
    ...flags,
    dataDir: data,
    natsToken: process.env.SUNSHIFT_NATS_TOKEN || undefined,
    beforeReady: ({ url, token }) => register(sites, url, token),
    onNotice: (message) => printErrors([message]),
    signal: stop.signal,
  }).catch((thrown: unknown) => {
    if (stop.signal.aborted) return undefined;
    if (!(thrown instanceof ServerUnavailable)) throw thrown;
    throw new ServerError(`${thrown.message} To use one that runs elsewhere, give --${thrown.server}-url.`);
  });
  if (deployment === undefined) return;

  print([
    `Sunshift is up at ${deployment.url}${sites.length > 0 ? `, with ${counted(sites.length, "site")} registered` : ""}.`,
    `The token is in ${join(data, "up.json")}, and the logs are in ${join(data, "logs")}. Ctrl-C stops it.`,
  ]);
  await stopAsked;
  await deployment.stop();
  print(["Stopped."]);
}
