import type { Child } from "./child.ts";

export interface ServerOptions {
  /** Made if it is missing. The same folder and port bring a killed server back. */
  dataDir: string;
  /** Default: a free one. */
  port?: number;
  /** Takes each line of the server's log. */
  onLine?: (line: string) => void;
  /** Gives up a start that is under way. */
  signal?: AbortSignal;
}

export interface Server extends Child {
  url: string;
  port: number;
}
