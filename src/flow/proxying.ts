import type { Origin } from "./condition.js";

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

export interface Replacement {
  readonly from: string;
  readonly to: string;
  readonly origin?: Origin | undefined;
}

/** What holds for all of a host's back ends. */
export interface Proxying {
  readonly pools: readonly Pool[];
  /** Beginnings of a back end's `Location`, each with the path or URL that replaces it. */
  readonly locations: readonly Replacement[];
  readonly cookieDomains: readonly Replacement[];
  readonly cookiePaths: readonly Replacement[];
  readonly keepsHost: boolean;
  /** Whether back ends get `X-Forwarded-For`, `-Host` and `-Server`. */
  readonly addsHeaders: boolean;
  readonly passesWebSockets: boolean;
  /** Whether the host's error pages replace a back end's. */
  readonly replacesErrors: boolean;
  readonly timeoutSeconds?: number | undefined;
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
