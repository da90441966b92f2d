import { parentPort } from "node:worker_threads";
import loadHighs from "highs";
import { type MipRequest, solveMip } from "./solve.ts";

const highs = await loadHighs();
parentPort?.on("message", (request: MipRequest) => parentPort?.postMessage(solveMip(highs, request)));
