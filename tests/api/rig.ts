import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "@sunshift/client";
import * as contracts from "@sunshift/contracts/api";
import { loadSite, siteDay } from "@sunshift/site";
import { startService } from "../bus/processes.ts";
import { BIN, DATE, EAGER, machines, workshop } from "../e2e/workshop.ts";

const MESSAGES = { ...contracts };

export const TOKEN = "a-token-for-tests";

export const BREAKING = {
  machines: machines({ meanMinutesToFailure: 150, meanMinutesToRepair: 40 }),
  trigger: EAGER,
};

export async function workshopDay(changes = {}) {
  const { site, day, briefing, drift, measured } = siteDay(await loadSite(`${workshop(changes)}/site.yaml`), DATE);
  return { resolved: { site, day, briefing, drift }, outturn: measured() };
}

/** A gateway from the bundle, with a client whose calls are made once and not retried. */
export async function startGatewayProcess(nats, env = {}) {
  const service = await startService("gateway", nats, { SUNSHIFT_TOKEN: TOKEN, ...env });
  const port = service.lines.find(({ msg }) => msg === "ready").apiPort;
  const url = `http://127.0.0.1:${port}`;
  const client = connect(url, TOKEN);
  const whole = (method, request) =>
    MESSAGES[`${method[0].toUpperCase()}${method.slice(1)}Request`].fromPartial(request);
  return {
    ...service,
    port,
    url,
    client,
    call: (method, request = {}, metadata = client.metadata) =>
      new Promise((resolve, reject) => {
        client.api[method](whole(method, request), metadata, (error, answer) =>
          error ? reject(error) : resolve(answer),
        );
      }),
    watch: (method, request, metadata = client.metadata) => client.api[method](whole(method, request), metadata),
    /** Sends all the batches on one stream, without waiting, and gives the acknowledgements. */
    send(runId, batches, metadata = client.metadata) {
      const call = client.api.streamTelemetry(metadata);
      for (const batch of batches) call.write(whole("streamTelemetry", { runId, batch }));
      call.end();
      return call.toArray();
    },
    async stop(signal = undefined) {
      const exit = await service.stop(signal);
      client.close();
      return exit;
    },
  };
}

export const refusal = (code, words) => ({ code, details: expect.stringContaining(words) });

/** Runs a program without blocking, so that the services' output is still read. */
export async function run(program, args, options = {}) {
  const child = spawn(program, args, options);
  const text = async (stream) => Buffer.concat(await stream.toArray()).toString();
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]);
  return { status, stdout, stderr };
}

export function command(cwd, line, env = {}) {
  return run(process.execPath, [BIN, ...line.split(" ")], {
    cwd,
    env: { ...process.env, SUNSHIFT_TOKEN: TOKEN, ...env },
  });
}

export type Gateway = Awaited<ReturnType<typeof startGatewayProcess>>;
export type WorkshopDay = Awaited<ReturnType<typeof workshopDay>>;
