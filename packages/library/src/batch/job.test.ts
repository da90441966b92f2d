import fc from "fast-check";
import { inLanes } from "./job.ts";

test("each item is worked once, and none is taken before a lane is free", async () => {
  const property = fc.asyncProperty(fc.array(fc.nat(5)), fc.integer({ min: 1, max: 4 }), async (turns, lanes) => {
    const done = [];
    function* items() {
      for (const at of turns.keys()) {
        expect(at - done.length).toBeLessThan(lanes);
        yield at;
      }
    }
    await inLanes(items(), lanes, async (at) => {
      for (let turn = 0; turn < turns[at]; turn++) await null;
      done.push(at);
    });
    expect(done.sort((one, other) => one - other)).toEqual([...turns.keys()]);
  });
  await fc.assert(property, { seed: 1 });
});

test("after a failure nothing more is begun", async () => {
  const begun = [];
  const work = async (item) => {
    begun.push(item);
    if (item === 1) throw new Error("broken");
    await new Promise(setImmediate);
  };
  await expect(inLanes([1, 2, 3, 4], 2, work)).rejects.toThrow("broken");
  await new Promise((resolve) => setTimeout(resolve, 10));
  expect(begun).toEqual([1, 2]);
});
