import { present } from "@sunshift/contracts";
import { withServer } from "@sunshift/library/remote";
import type { Command } from "commander";
import { SERVER_HELP } from "../server.ts";
import { print, printJson, warn } from "../terminal.ts";

const EXAMPLES = `
Examples:
  sunshift register site.yaml --server http://127.0.0.1:7700`;

export function addRegister(program: Command): void {
  program
    .command("register")
    .description("store a site and its series in a deployment, as a numbered version")
    .argument("<site>", "the site file")
    .requiredOption("--server <url>", SERVER_HELP)
    .option("--json", "print the version as JSON")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(path: string, { server, json }: { server: string; json?: boolean }): Promise<void> {
  const { site, added, warnings } = await withServer({ server }, ({ registerSite }, client) =>
    registerSite(client, path),
  );
  const { siteId, version, contentHash } = present(site, "the site's version");
  warn(warnings);
  if (json) printJson({ site: siteId, version, contentHash, added, warnings });
  else print([added ? `Registered ${siteId} as version ${version}.` : `${siteId} is unchanged at version ${version}.`]);
}
