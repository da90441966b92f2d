import { createHash, timingSafeEqual } from "node:crypto";
import { ServerInterceptingCall, type ServerInterceptor, status } from "@grpc/grpc-js";

const OPEN_TO_ALL = "/grpc.health.v1.Health/";

/** Hashes have one length, so a comparison's time does not tell even the token's length. */
const hashOf = (text: string) => createHash("sha256").update(text).digest();

/** The one check of who may call. It runs on a call's headers, before any message is read. */
export function requireToken(token: string): ServerInterceptor {
  const expected = hashOf(token);
  return ({ path }, call) =>
    new ServerInterceptingCall(call, {
      start: (listen) =>
        listen({
          onReceiveMetadata(metadata, admit) {
            const given = /^Bearer +(\S+)$/i.exec(String(metadata.get("authorization").at(0) ?? ""))?.[1] ?? "";
            if (path.startsWith(OPEN_TO_ALL) || timingSafeEqual(hashOf(given), expected)) return admit(metadata);
            const details = 'The token is missing or wrong. Send the metadata "authorization: Bearer TOKEN".';
            call.sendStatus({ code: status.UNAUTHENTICATED, details });
          },
        }),
    });
}
