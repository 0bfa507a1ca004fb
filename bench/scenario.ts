import type { Sandbox } from "../test/servers/sandbox.js";

/** The default export of each file in scenarios/. */
export interface Scenario {
  /** What selects it on the command line. */
  readonly name: string;
  readonly title: string;
  /** Of its rates, such as "requests/s". */
  readonly unit: string;
  /** Checks that the trials do the same work, then lends them to `work`. Ratios are to the first. */
  withTrials<Result>(context: Context, work: (trials: Trial[]) => Promise<Result>): Promise<Result>;
}

export interface Context {
  readonly contenders: readonly Contender[];
  /** Aborts on Ctrl-C. */
  readonly signal: AbortSignal;
}

export interface Trial {
  readonly name: string;
  /** The trial that it is compared with, if not the first. */
  readonly baseline?: string | undefined;
  /** Works for about so long, and gives a rate: more is better. */
  measure(seconds: number): Promise<number>;
}

/** The default export of each file in contenders/: one way to serve a site. */
export interface Contender {
  readonly name: string;
  /** Its place in the table. The lowest is the baseline. */
  readonly order: number;
  /** The contender that it is compared with, if not the lowest. */
  readonly baseline?: string | undefined;
  /** The Debian packages that it needs and this machine lacks. */
  readonly missing: readonly string[];
  version(): string;
  /** Starts serving on 127.0.0.1, and gives the port. */
  start(sandbox: Sandbox, site: Site, root: string): Promise<number>;
}

export interface Site {
  /** By path from the document root, `.htaccess` included. */
  readonly files: Readonly<Record<string, string>>;
  /** The same site written directly for NGINX: lines for `http`, and lines for `server`. */
  readonly nginx: { readonly http?: string; readonly server: string };
  /** The same site written directly for Caddy: lines for a site block that has `php_fastcgi`, with its front controller. */
  readonly caddy: string;
  readonly timed: Probe;
  /** More requests, which show that no contender gains by leaving out the rules. */
  readonly checked: readonly Probe[];
}

export interface Probe {
  readonly target: string;
  readonly userAgent?: string;
  readonly status: number;
}
