import type { Pattern } from "../regex/pattern.js";
import type { Condition, Origin } from "./condition.js";
import type { Text } from "./text.js";

/** Back ends that share the load. A proxy URL names one as `balancer://NAME`. */
export interface Pool {
  readonly name: string;
  /** Each `url` is a scheme and a host, such as `http://10.0.0.1:8080`. */
  readonly members: readonly { readonly url: string; readonly weight: number; readonly isSpare: boolean }[];
  readonly picks: "in-turn" | "least-busy";
  /** The cookie that keeps a visitor with one member. */
  readonly stickyCookie?: string | undefined;
  readonly origin?: Origin | undefined;
}

export interface ProxyHandler {
  readonly kind: "proxy";
  /** As in the action of that name, and the query is kept. Its captures come from the case. */
  readonly url: Text;
  /** Unless it is empty, the back end gets this path, which is already escaped, in place of the one in `url`. */
  readonly sentPath?: Text | undefined;
}

export interface Replacement {
  readonly from: string;
  readonly to: string;
  /** A test of the request's path, for one that holds only in a part of the host. */
  readonly when?: Condition | undefined;
  readonly origin?: Origin | undefined;
}

/** How TLS is spoken to a back end. */
export interface BackEndTls {
  /** Whether its certificate must come from one of `authorities`, or failing those from the system's. */
  readonly verifies?: boolean;
  readonly authorities?: string;
  readonly depth?: number;
  /** A file with the certificate and key to show it. */
  readonly ownCertificate?: string;
}

/** What holds for all of a host's back ends. */
export interface Proxying {
  readonly pools: readonly Pool[];
  /** Beginnings of a back end's `Location`, each with the path or URL that replaces it. */
  readonly locations: readonly Replacement[];
  /** In these two a beginning is matched, and the whole value replaced. In all three the first match wins. */
  readonly cookieDomains: readonly Replacement[];
  readonly cookiePaths: readonly Replacement[];
  readonly keepsHost: boolean;
  /** Whether back ends get `X-Forwarded-For`, `-Host` and `-Server`. */
  readonly addsHeaders: boolean;
  readonly passesWebSockets: boolean;
  /** Whether the host's error pages replace a back end's. */
  readonly replacesErrors: boolean;
  readonly timeoutSeconds?: number | undefined;
  /** What becomes of `%2F` in a path. By default the request gets 404. */
  readonly encodedSlashes?: "decoded" | "kept" | undefined;
  /** Later entries go over earlier ones. One with `urls` is only for the back ends that it matches. */
  readonly tls?: readonly (BackEndTls & { readonly urls?: Pattern | undefined })[] | undefined;
}

export const NO_PROXYING: Proxying = {
  pools: [],
  locations: [],
  cookieDomains: [],
  cookiePaths: [],
  keepsHost: false,
  addsHeaders: true,
  passesWebSockets: false,
  replacesErrors: false,
};
