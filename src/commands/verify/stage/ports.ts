import type { Workspace } from "./workspace.js";

type Scheme = "http" | "https";

export interface Endpoint {
  /** The loopback port that stands for the site's own. */
  port(scheme: Scheme, port?: number): number | undefined;
}

/** One server's ports. */
export class Ports implements Endpoint {
  readonly #standIns = new Map<number, number>();
  readonly #schemes = new Map<number, Scheme>();

  constructor(readonly workspace: Workspace) {}

  /** With a scheme, the server is known to listen there. */
  async standInFor(port: number, scheme?: Scheme): Promise<number> {
    const standIn = this.#standIns.get(port) ?? (await this.workspace.reservePort());
    this.#standIns.set(port, standIn);
    if (scheme && this.#schemes.get(port) !== "https") this.#schemes.set(port, scheme);
    return standIn;
  }

  /** Each real port that is listened on, with its stand-in. */
  pairs(): [number, number][] {
    return [...this.#standIns].filter(([port]) => this.#schemes.has(port));
  }

  standIns(): number[] {
    return this.pairs().map(([, standIn]) => standIn);
  }

  port(scheme: Scheme, port?: number): number | undefined {
    const candidates = port === undefined ? [scheme === "http" ? 80 : 443, ...this.#schemes.keys()] : [port];
    const found = candidates.find((candidate) => this.#schemes.get(candidate) === scheme);
    return found === undefined ? undefined : this.#standIns.get(found);
  }
}

/** The port of `80`, `*:80` or `[::1]:80`. */
export function portOf(address: string): number | undefined {
  const digits = /(?:^|:)(\d+)$/.exec(address)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
