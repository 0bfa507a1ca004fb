import type { Origin } from "./condition.js";
import type { Text } from "./text.js";

export interface Listener {
  /** An IPv4 or IPv6 address; undefined for every address. */
  readonly address?: string | undefined;
  readonly port: number;
  readonly usesTls: boolean;
  /** Whether this host takes the names that no other host here has. */
  readonly isDefault: boolean;
}

export interface Tls {
  readonly certificates: readonly { readonly certificate: string; readonly key: string }[];
  /** Intermediate certificates that stand in a file of their own. */
  readonly chain?: string | undefined;
  /** Such as `TLSv1.2`, oldest first. */
  readonly protocols?: readonly string[] | undefined;
  /** In OpenSSL's notation. */
  readonly ciphers?: string | undefined;
  readonly prefersOwnCiphers?: boolean | undefined;
  readonly sessionTickets?: boolean | undefined;
  readonly staples?: boolean | undefined;
  readonly clientCertificates?:
    | {
        readonly demand: "required" | "optional" | "unverified";
        readonly authorities?: string | undefined;
        readonly revoked?: string | undefined;
        readonly depth?: number | undefined;
      }
    | undefined;
  readonly origin?: Origin | undefined;
}

/** What a log line can hold besides the Flow's own texts. */
export type LogField =
  "time" | "isoTime" | "bodyBytes" | "bytesSent" | "bytesReceived" | "seconds" | "process" | "serverName";

export interface AccessLog {
  readonly file: string;
  /** The format's name, such as `combined`. */
  readonly formatName: string;
  readonly format: readonly (Text | LogField)[];
  readonly origin?: Origin | undefined;
}

/** How a host is reached and run, apart from what it answers. What is undefined is left to the target. */
export interface Server {
  /** The main name first. `*` and `?` are wildcards, and `*` also crosses dots. The first host to match wins. */
  readonly names: readonly string[];
  /** The name and port that the host calls itself by, whatever was asked for. The steps already do so. */
  readonly canonical?: { readonly name: string; readonly port?: number | undefined } | undefined;
  readonly listeners: readonly Listener[];
  readonly tls?: Tls | undefined;
  readonly speaksHttp2?: boolean | undefined;
  readonly accessLogs?: readonly AccessLog[] | undefined;
  readonly errorLog?: { readonly file: string; readonly level?: string | undefined } | undefined;
  readonly timeoutSeconds?: number | undefined;
  /** 0 switches keep-alive off. */
  readonly keepAliveSeconds?: number | undefined;
  readonly keepAliveRequests?: number | undefined;
  readonly longestHeaderBytes?: number | undefined;
  readonly showsVersion?: boolean | undefined;
  /** The client's address is taken from this header when the request comes from one of these networks. */
  readonly clientAddressFrom?: { readonly header: string; readonly trusted: readonly string[] } | undefined;
  readonly origin?: Origin | undefined;
}
