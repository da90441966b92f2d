import { type EventEmitter, once } from "node:events";
import {
  type handleBidiStreamingCall,
  type handleServerStreamingCall,
  type handleUnaryCall,
  type StatusObject,
  status,
} from "@grpc/grpc-js";
import type { ServiceContext } from "@sunshift/service";
import { passingStatus, statusOf } from "./refusal.ts";

type Streaming<Input, Response> = (input: Input, signal: AbortSignal) => AsyncIterable<Response>;
type Call = EventEmitter & { getPath(): string };
type Outgoing<Response> = Call & { write(response: Response): boolean; end(): void };

const DRAINING = "This gateway is shutting down. Call again, and resume from the last sequence.";

/** Turns async functions and generators into gRPC handlers. Each gets a signal that aborts when its call is over. */
export function callHandlers(logger: ServiceContext["logger"]) {
  const open = new Set<(reason: StatusObject) => void>();
  let draining = false;

  /** Runs `work`, and calls `fail` at most once: when it throws, or when the gateway drains first. */
  async function serve(
    call: Call,
    fail: (reason: StatusObject) => void,
    work: (signal: AbortSignal) => Promise<void>,
  ): Promise<void> {
    if (draining) return fail(passingStatus(DRAINING));
    const over = new AbortController();
    const end = (reason: StatusObject) => {
      if (!over.signal.aborted) fail(reason);
      over.abort();
    };
    call.once("cancelled", () => over.abort());
    open.add(end);
    try {
      await work(over.signal);
    } catch (thrown) {
      if (over.signal.aborted) return;
      const reason = statusOf(thrown);
      if (reason.code === status.INTERNAL) logger.error({ err: thrown, path: call.getPath() }, "call failed");
      if (reason.code === status.UNAVAILABLE)
        logger.warn({ path: call.getPath(), reason: reason.details }, "call put off");
      end(reason);
    } finally {
      open.delete(end);
      over.abort();
    }
  }

  /** The next response is not asked for until the client has room, so a slow client holds up its own call alone. */
  function stream<Response>(
    call: Outgoing<NoInfer<Response>>,
    responses: (signal: AbortSignal) => AsyncIterable<Response>,
  ) {
    return serve(
      call,
      (reason) => call.emit("error", reason),
      async (signal) => {
        for await (const response of responses(signal)) {
          if (signal.aborted) return;
          if (!call.write(response)) await once(call, "drain", { signal });
        }
        if (!signal.aborted) call.end();
      },
    );
  }

  return {
    unary<Request, Response>(
      answer: (request: Request, signal: AbortSignal) => Promise<Response>,
    ): handleUnaryCall<Request, Response> {
      return (call, done) =>
        serve(call, done, async (signal) => {
          const response = await answer(call.request, signal);
          if (!signal.aborted) done(null, response);
        });
    },

    serverStream<Request, Response>(
      answer: Streaming<Request, Response>,
    ): handleServerStreamingCall<Request, Response> {
      return (call) => stream(call, (signal) => answer(call.request, signal));
    },

    twoWay<Request, Response>(
      answer: Streaming<AsyncIterable<Request>, Response>,
    ): handleBidiStreamingCall<Request, Response> {
      // By default the end of the requests would destroy the stream, with responses still unsent.
      return (call) => stream(call, (signal) => answer(call.iterator({ destroyOnReturn: false }), signal));
    },

    openCount: () => open.size,

    /** Ends every call as UNAVAILABLE. Each can be repeated or resumed on another replica. */
    drain(): void {
      draining = true;
      for (const end of open) end(passingStatus(DRAINING));
    },
  };
}

export type CallHandlers = ReturnType<typeof callHandlers>;
