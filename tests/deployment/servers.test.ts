import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { jetstream, jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { FolderInUse, isRunning, StartFailure, startNats, startPostgres } from "@sunshift/servers";
import postgres from "postgres";
import { folderWith } from "../e2e/workshop.ts";
import { modeOf, until } from "./watching.ts";

const SECRET = '12ab "$HOME" @/#\'é';

const commandLine = (pid) => execFileSync("ps", ["-ww", "-o", "args=", "-p", String(pid)], { encoding: "utf8" });

test("NATS needs its token, which stays private, and keeps what it acknowledged when killed", async () => {
  const options = { dataDir: join(folderWith(), 'a "quoted" folder'), token: SECRET };
  let server = await startNats(options);
  try {
    await expect(connect({ servers: server.url })).rejects.toThrow(/Authorization/);
    await expect(startNats(options)).rejects.toThrow(FolderInUse);
    const onTakenPort = startNats({ ...options, dataDir: folderWith(), port: server.port });
    await expect(onTakenPort).rejects.toThrow(StartFailure);
    await expect(onTakenPort).rejects.toThrow("address already in use");
    expect(commandLine(server.pid)).not.toContain("12ab");
    expect(modeOf(join(options.dataDir, "nats.conf"))).toBe(0o600);
    expect(JSON.parse(readFileSync(join(options.dataDir, "nats.conf"), "utf8")).jetstream.sync_interval).toBe("always");

    const before = await connect({ servers: server.url, token: SECRET });
    expect(before.info.host).toBe("127.0.0.1");
    await (await jetstreamManager(before)).streams.add({ name: "KEPT", subjects: ["kept"] });
    await jetstream(before).publish("kept", new Uint8Array(5_000_000));
    process.kill(server.pid, "SIGKILL");
    await before.close();
    expect(await server.exited).toEqual({ code: null, signal: "SIGKILL" });

    server = await startNats({ ...options, port: server.port });
    const after = await connect({ servers: server.url, token: SECRET });
    const { state } = await (await jetstreamManager(after)).streams.info("KEPT");
    await after.close();
    expect(state.messages).toBe(1);
  } finally {
    await server.stop();
  }
});

test("Postgres runs under a private folder, needs its password, and comes back after its postmaster is killed", async () => {
  const options = { dataDir: join(folderWith(), "postgres"), password: SECRET };
  let server = await startPostgres(options);
  const [sql, busy] = [postgres(server.url, { max: 1 }), postgres(server.url, { max: 1 })];
  const stranger = postgres(server.url.replace(/:[^:@]+@/, ":wrong@"));
  try {
    await expect(stranger`select 1`).rejects.toThrow("password authentication failed");
    await expect(startPostgres(options)).rejects.toThrow(FolderInUse);
    expect([...(await sql`select distinct auth_method from pg_hba_file_rules`)]).toEqual([
      { auth_method: "scram-sha-256" },
    ]);
    expect((await sql`show listen_addresses`)[0]).toEqual({ listen_addresses: "127.0.0.1" });
    await sql`create table kept as select 7 as value`;

    // A backend that is computing does not notice that its postmaster has gone.
    const endless = busy`do $$ begin loop end loop; end $$`.catch(() => undefined);
    const { pid: backend } = await until(
      async () => (await sql`select pid from pg_stat_activity where query like 'do %'`)[0],
    );
    process.kill(server.pid, "SIGKILL");
    await Promise.all([server.exited, endless]);
    expect(isRunning(backend)).toBe(false);

    // As after a reboot, when some other process has the old id.
    const pidFile = join(options.dataDir, "data/postmaster.pid");
    writeFileSync(pidFile, readFileSync(pidFile, "utf8").replace(/^\d+/, String(process.pid)));
    server = await startPostgres({ ...options, port: server.port });
    expect((await sql`select value from kept`)[0]).toEqual({ value: 7 });
  } finally {
    await Promise.all([sql, busy, stranger].map((client) => client.end({ timeout: 0 })));
    await server.stop();
  }
});
