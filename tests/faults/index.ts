import { fileURLToPath } from "node:url";
import { messageOf } from "@sunshift/errors";
import { Command, InvalidArgumentError } from "commander";
import { startRig } from "../rig.ts";
import { seededDays } from "./seeded.ts";

/** From dist/, where the bundle runs. */
const SITE = fileURLToPath(new URL("../tests/faults/site.yaml", import.meta.url));

function count(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

const { seeds, from, replicas } = new Command("npm run faults --")
  .description("Runs days on one deployment under random kills and repeated messages, and checks that none changes.")
  .option("--seeds <count>", "how many days", count, 50)
  .option("--from <seed>", "the first seed", count, 1)
  .option("--replicas <count>", "of each service but the optimiser, of which there are two", count, 1)
  .parse()
  .opts<{ seeds: number; from: number; replicas: number }>();

const rig = await startRig({ replicas, optimisers: 2 });
let seed = from;
try {
  const prepare = seededDays(rig, SITE);
  for (; seed < from + seeds; seed++) {
    const { description, run } = await prepare(seed);
    console.log(`Seed ${seed}: ${description}`);
    await run();
  }
  console.log(`Seeds ${from} to ${seed - 1} gave the digests of one process, with nothing lost or doubled.`);
} catch (thrown) {
  console.error(`Seed ${seed} failed: ${messageOf(thrown)}`);
  console.error(`Try it again with: npm run faults -- --from ${seed} --seeds 1 --replicas ${replicas}`);
  process.exitCode = 1;
} finally {
  await rig.stop();
}
