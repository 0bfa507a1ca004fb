import { nameAsRegex, namesOf, onlyRedirects, type Host, type TargetContext } from "../../../src/built-in.js";
import { block, directive, group, raw, value, type Node } from "../tree/tree.js";
import {
  addressesOf,
  isFirstLabelWildcard,
  planClaims,
  spanOf,
  type Claim,
  type Guest,
} from "./addresses.js";
import { buildBodies, splitErrors, type SharedSnippet, type SiteBody } from "./bodies.js";
import { siteDiagnostics } from "./diagnostics.js";
import { buildGlobalOptions, buildLog, reportOwnSettings } from "./settings.js";
import { startsWithImport } from "./snippets.js";
import { buildTls, needsClientCertificate, reportTls, whyUnverifiable } from "./tls.js";

interface HostConfig {
  readonly host: Host;
  /** They must stand before every block that imports them. */
  readonly snippets: readonly Node[];
  readonly blocks: readonly Node[];
  /** Blocks that import other hosts' snippets too. */
  readonly sharedBlocks: readonly Node[];
}

interface Sites {
  readonly globalOptions: readonly Node[];
  /** They must stand before every site. */
  readonly shared: readonly SharedSnippet[];
  readonly configs: readonly HostConfig[];
}

const CLOSED = [
  group([directive("error", "403")], { reason: "Client certificates cannot be checked here." }),
];

const BARE_ERROR = [directive("respond", "", value({ placeholder: "err.status_code" }))];

const OWN_ERRORS = group([block(["handle_errors"], BARE_ERROR)], {
  reason: "Caddy would show the default host's error pages here.",
});

/** Whether Caddy is left to obtain the certificates and to redirect to HTTPS. */
export const hasAutomaticHttps = ({ server }: Host, { options }: TargetContext): boolean =>
  server.origin === undefined && server.names.length > 0 && !server.tls && options.listen.length === 0;

const siteBlock = (addresses: readonly string[], body: readonly Node[]): Node =>
  block(
    addresses.map((address, at) => (at < addresses.length - 1 ? `${address},` : address)),
    body,
  );

function buildAutomatic(host: Host, { snippets, nodes }: SiteBody, context: TargetContext): Sites {
  const names = namesOf(host.server);
  for (const name of names.filter((one) => one.includes("*")))
    context.report(siteDiagnostics["caddy-wildcard-automatic"](spanOf(host, context), name));
  return {
    globalOptions: [],
    shared: [],
    configs: [{ host, snippets, blocks: [siteBlock(names, nodes)], sharedBlocks: [] }],
  };
}

/** The claims of one host that can share a block. A catch-all shares none with names, which would make it come first. */
function inBlocks(claims: readonly Claim[]): [Claim, ...Claim[]][] {
  const blocks = new Map<unknown, [Claim, ...Claim[]]>();
  for (const claim of claims) {
    const { listener, names, standsAlone } = claim;
    const key = standsAlone
      ? claim
      : JSON.stringify([listener.address, listener.usesTls && listener.port, names.length > 0]);
    const earlier = blocks.get(key);
    if (earlier) earlier.push(claim);
    else blocks.set(key, [claim]);
  }
  return [...blocks.values()];
}

const PADDING = group([directive("vars")], {
  reason: "Caddy 2.6 misses an import on a snippet's first line.",
});

const snippet = (name: string, nodes: readonly Node[]): Node =>
  block([`(${name})`], startsWithImport(nodes) ? [PADDING, ...nodes] : nodes);

class SiteBuilder {
  readonly #sharing: ReadonlySet<Host | undefined>;

  constructor(
    readonly context: TargetContext,
    readonly bodies: ReadonlyMap<Host, SiteBody>,
    readonly claims: readonly Claim[],
  ) {
    const shared = claims.filter(({ guests }) => guests.length > 0);
    this.#sharing = new Set(
      shared.flatMap(({ owner, guests }) => [owner, ...guests.map(({ host }) => host)]),
    );
  }

  build(host: Host, { name, snippets, nodes }: SiteBody): HostConfig {
    const blocks = inBlocks(this.claims.filter(({ home }) => home === host));
    if (blocks.length === 0 && !this.#sharing.has(host))
      return { host, snippets: [], blocks: [], sharedBlocks: [] };
    reportTls(host, this.context);
    reportOwnSettings(host, this.context);

    let own: Node[] = [];
    let content = nodes;
    if (this.#sharing.has(host)) {
      const { main, errors } = splitErrors(nodes);
      const { onRequest, onError } = this.#imports(host);
      own = [snippet(name, main), ...(errors.length > 0 ? [snippet(`${name}.errors`, errors)] : [])];
      content = [...onRequest, ...(errors.length > 0 ? [block(["handle_errors"], onError)] : [])];
    } else if (blocks.length > 1) {
      own = [snippet(name, nodes)];
      content = [directive("import", name)];
    }

    const build = (claims: readonly [Claim, ...Claim[]]): Node => {
      const [claim] = claims;
      const { address } = claim.listener;
      const bind =
        address === undefined ? [] : [directive("bind", address.includes(":") ? `[${address}]` : address)];
      const inside =
        claim.guests.length > 0 ? this.#dispatch(claim) : this.#isClosed(host, claim) ? CLOSED : content;
      const lacksErrors =
        claim.names.length > 0 && splitErrors(inside === CLOSED ? [] : nodes).errors.length === 0;
      const borrows =
        lacksErrors && claims.some(({ listener }) => this.#hasOthersErrors(listener.port, host));
      const body = [
        ...bind,
        ...buildTls(claim.tls),
        ...buildLog(host, this.context),
        ...inside,
        ...(borrows ? [OWN_ERRORS] : []),
      ];
      return group([siteBlock(claims.flatMap(addressesOf), body)], host.server);
    };
    return {
      host,
      snippets: [...snippets, ...own],
      blocks: blocks.filter(([{ guests }]) => guests.length === 0).map(build),
      sharedBlocks: blocks.filter(([{ guests }]) => guests.length > 0).map(build),
    };
  }

  /** An error that its own block does not handle goes to any other block that matches the request. */
  #hasOthersErrors(port: number, host: Host): boolean {
    const isWide = ({ names, listener }: Claim): boolean =>
      listener.port === port && (names.length === 0 || names.some(isFirstLabelWildcard));
    const hasErrors = (other: Host | undefined): boolean =>
      other !== undefined && other !== host && this.#imports(other).onError.length > 0;
    return (
      !onlyRedirects(host) &&
      this.claims
        .filter(isWide)
        .some(({ owner, guests }) => hasErrors(owner) || guests.some((guest) => hasErrors(guest.host)))
    );
  }

  #isClosed(host: Host, { tls }: Claim): boolean {
    return needsClientCertificate(host) && (tls !== host.server.tls || whyUnverifiable(host) !== undefined);
  }

  #imports(host: Host): { onRequest: readonly Node[]; onError: readonly Node[] } {
    const { name = "", nodes = [] } = this.bodies.get(host) ?? {};
    const hasErrors = splitErrors(nodes).errors.length > 0;
    return {
      onRequest: [directive("import", name)],
      onError: hasErrors ? [directive("import", `${name}.errors`)] : [],
    };
  }

  #reportGuest({ host, names }: Guest, claim: Claim): void {
    if (!claim.tls || claim.tls === host.server.tls) return;
    const isClosed = needsClientCertificate(host);
    const hasOtherCertificate =
      claim.tls.certificates[0]?.certificate !== host.server.tls?.certificates[0]?.certificate;
    const isListed = (name: string) =>
      isFirstLabelWildcard(name) &&
      this.claims.some((other) => other.owner === host && other.names.includes(name));
    for (const name of names.filter((one) => isClosed || (hasOtherCertificate && !isListed(one))))
      this.context.report(siteDiagnostics["caddy-wildcard-tls"](spanOf(host, this.context), name, isClosed));
  }

  #dispatch(claim: Claim): Node[] {
    const answer = (host: Host | undefined) => {
      if (!host) return { onRequest: [directive("error", "404")], onError: [] };
      return this.#isClosed(host, claim) ? { onRequest: CLOSED, onError: [] } : this.#imports(host);
    };
    const guests = claim.guests.map((guest) => {
      this.#reportGuest(guest, claim);
      const matcher = `@host_${this.bodies.get(guest.host)?.name ?? ""}`;
      const names = guest.names.map((name) =>
        nameAsRegex(name).replace(/\\([`{}])/g, (_, sign: string) => `\\x${sign.charCodeAt(0).toString(16)}`),
      );
      const source = `(?i)^(?:${names.join("|")})\\.?(?::\\d+)?$`;
      return {
        head: ["handle", matcher],
        test: directive(matcher, "header_regexp", "Host", raw(source)),
        ...answer(guest.host),
      };
    });
    const branches = [...guests, { head: ["handle"], ...answer(claim.owner) }];
    const onErrors = branches.map(({ head, onError }) =>
      block(head, onError.length > 0 ? onError : BARE_ERROR),
    );
    return [
      group(
        guests.map(({ test }) => test),
        { reason: "In a site's address, a wildcard stands for one whole label only." },
      ),
      ...branches.map(({ head, onRequest }) => block(head, onRequest)),
      ...(branches.some(({ onError }) => onError.length > 0) ? [block(["handle_errors"], onErrors)] : []),
    ];
  }
}

/** The whole Caddyfile, in parts. */
export function buildSites(hosts: readonly Host[], context: TargetContext): Sites {
  const { bodies, shared } = buildBodies(hosts, context);
  const [first] = bodies;
  if (first && hosts.length === 1 && hasAutomaticHttps(first[0], context))
    return buildAutomatic(...first, context);
  const claims = planClaims(hosts, context);
  const builder = new SiteBuilder(context, bodies, claims);
  return {
    globalOptions: buildGlobalOptions(hosts, claims),
    shared,
    configs: [...bodies].map(([host, body]) => builder.build(host, body)),
  };
}
