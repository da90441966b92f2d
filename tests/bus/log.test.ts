import { jetstreamManager } from "@nats-io/jetstream";
import { event } from "@sunshift/contracts";
import { InputError } from "@sunshift/errors";
import { type Bus, connectBus, newRunId, STREAMS, subjectToken } from "@sunshift/jetstream";
import { eventLogContract } from "@sunshift/log";
import fc from "fast-check";
import { killableNats, testNats } from "../servers.ts";

const note = (reason = "") => event({ $case: "scheduleFailed", value: { version: 1, reason } });
const sequences = (entries) => entries.map(({ sequence }) => sequence);
const upTo = (last, first = 1) => Array.from({ length: last - first + 1 }, (_, at) => first + at);

async function fill(log, runId, wanted) {
  for (const sequence of wanted) expect((await log.append(runId, sequence, note())).outcome).toBe("stored");
}

async function take(items, count) {
  const taken = [];
  for await (const item of items) if (taken.push(...[item].flat()) >= count) break;
  return taken;
}

describe("on a running server", () => {
  let server: Awaited<ReturnType<typeof testNats>>;
  let bus: Bus;
  let rival: Bus;
  beforeAll(async () => {
    server = await testNats();
    [bus, rival] = await Promise.all(["one", "other"].map((name) => connectBus({ ...server, name })));
  });
  afterAll(async () => {
    await Promise.all([bus.close(), rival.close()]);
    await server.stop();
  });

  // The log cannot be emptied, so each promise gets run names of its own. Writer and reader share no memory.
  let logs = 0;
  eventLogContract(test, () => {
    const prefix = `${logs++}:`;
    return {
      append: (runId, ...rest) => bus.log.append(prefix + runId, ...rest),
      read: (runId, from) => rival.log.read(prefix + runId, from),
      follow: (runId, ...rest) => rival.log.follow(prefix + runId, ...rest),
    };
  });

  test("of two processes that race for each place, one wins each", async () => {
    for (const sequence of upTo(30)) {
      const results = await Promise.all([bus, rival].map(({ log }, at) => log.append("race", sequence, note(`${at}`))));
      expect(results.map(({ outcome }) => outcome).sort()).toEqual(["conflict", "stored"]);
    }
    expect(sequences(await bus.log.read("race"))).toEqual(upTo(30));
    expect(sequences(await bus.log.read("race", 7))).toEqual(upTo(30, 7));
    expect(sequences(await bus.log.read("race", 25))).toEqual(upTo(30, 25));
  });

  test("a follower that hears no notices still gets every entry", async () => {
    const deaf = await connectBus({ ...server, name: "deaf" });
    const subscribe = deaf.nats.subscribe.bind(deaf.nats);
    deaf.nats.subscribe = (subject, options) => subscribe(subject.replace("sunshift.stored", "nothing"), options);
    const following = deaf.log.follow("unheard", 1, new AbortController().signal)[Symbol.asyncIterator]();
    await fill(bus.log, "unheard", [1]);
    expect((await following.next()).value.sequence).toBe(1);
    await fill(bus.log, "unheard", [2]);
    expect((await following.next()).value.sequence).toBe(2);
    await following.return();
    await deaf.close();
  });

  test("the log can be neither purged nor deleted from", async () => {
    await fill(bus.log, "kept", [1]);
    const { streams } = await jetstreamManager(bus.nats);
    await expect(streams.purge(STREAMS.log)).rejects.toThrow(/not permitted/);
    await expect(streams.deleteMessage(STREAMS.log, await bus.lastPosition())).rejects.toThrow(/not permitted/);
  });

  test("an event past the server's limit is refused at once, with the mend", async () => {
    await expect(bus.log.append("big", 1, note("x".repeat(9e6)))).rejects.toThrow(/Raise max_payload/);
  });

  test("a wrong token is bad input", async () => {
    await expect(connectBus({ url: server.url, token: "wrong", name: "stranger" })).rejects.toBeInstanceOf(InputError);
  });
});

test("a server killed amid appends loses none that it acknowledged, doubles none, and readers carry on", async () => {
  const server = await killableNats();
  const [bus, reader] = await Promise.all(["writer", "reader"].map((name) => connectBus({ ...server, name })));
  const { signal } = new AbortController();
  try {
    const followed = take(reader.log.follow("run", 1, signal), 60);
    const tailed = take(reader.tail(0, signal), 60);
    await fill(bus.log, "run", upTo(20));
    await Promise.all([fill(bus.log, "run", upTo(60, 21)), server.kill().then(() => server.restart())]);
    expect(sequences(await followed)).toEqual(upTo(60));
    expect((await tailed).map(({ position, entry }) => [position, entry.sequence])).toEqual(
      upTo(60).map((at) => [at, at]),
    );
  } finally {
    await Promise.all([bus.close(), reader.close()]);
    await server.stop();
  }
});

test("any two texts give different, plain subject tokens, and any site a plain run id", () => {
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: fc.constantFrom("=", "0", "3", "d", ".") }));
  fc.assert(
    fc.property(text, text, (one, other) => {
      expect(subjectToken(one)).toMatch(/^[\w=-]+$/);
      expect(subjectToken(one) === subjectToken(other)).toBe(one === other);
      expect(newRunId(one, "2025-06-11")).toMatch(/^[A-Za-z0-9][\w-]+$/);
    }),
    { seed: 3 },
  );
});
