import type { Span } from "../../../diagnostics/diagnostic.js";
import type { Proxying, Replacement } from "../../../flow/proxying.js";
import type { Text, Table, TextFunction } from "../../../flow/text.js";
import type { Directive } from "../../parse/syntax-tree.js";
import type { Alias, ProxyRule } from "../../site/mapping.js";
import type { Selector, Stated } from "../../site/site.js";
import type { Address } from "./addresses.js";
import type { OverrideRule } from "./overrides.js";

export type RewriteMap =
  | { readonly kind: "table"; readonly table: Table }
  | { readonly kind: "function"; readonly name: TextFunction }
  | { readonly kind: "untranslatable" };

export type ProxySwitch = "keepsHost" | "addsHeaders" | "replacesErrors";

/** What a virtual host takes from the main server unless it says so itself. */
export interface HostValues extends Partial<Record<ProxySwitch, boolean>> {
  name?: string;
  documentRoot?: string;
  /** `null` for `none`. */
  virtualRoot?: Text | null;
  userFolder?: Stated<string>;
  userFoldersAreOn?: boolean;
  listedUsers?: { readonly enabled: string[]; readonly disabled: string[] };
  accessFileNames?: readonly string[];
  proxyTimeoutSeconds?: number;
  encodedSlashes?: Stated<"refused" | "decoded" | "kept">;
  /** Whether `ServerName` begins with `https://`. */
  isNamedHttps?: boolean;
  /** The port in `ServerName`; `null` when it has none. */
  namedPort?: number | null;
  usesOwnName?: boolean;
  tlsEngine?: Stated<boolean>;
  certificates?: readonly string[];
  keys?: readonly string[];
  chain?: string;
  tlsProtocols?: readonly string[];
  ciphers?: string;
  prefersOwnCiphers?: boolean;
  sessionTickets?: boolean;
  staples?: boolean;
  clientDemand?: "none" | "required" | "optional" | "unverified";
  authorities?: string;
  revoked?: string;
  checksRevocation?: boolean;
  verifyDepth?: number;
  speaksHttp2?: boolean;
  logs?: readonly LogDraft[];
  /** `null` is a log that is not a file. */
  errorLog?: string | null;
  logLevel?: string;
  timeoutSeconds?: number;
  keepsAlive?: boolean;
  keepAliveSeconds?: number;
  keepAliveRequests?: number;
  longestLineBytes?: number;
  longestFieldBytes?: number;
  showsVersion?: boolean;
  clientAddressHeader?: string;
  trustedProxies?: readonly string[];
}

export interface LogDraft {
  /** Undefined for a pipe or syslog. */
  readonly file: string | undefined;
  /** A format or its nickname; empty for the default one. */
  readonly format: string;
  readonly isGlobal: boolean;
  readonly directive: Directive;
}

export interface PoolDraft {
  readonly members: { readonly url: string; readonly weight: number; readonly isSpare: boolean }[];
  picks?: "in-turn" | "least-busy";
  stickyCookie?: string;
  readonly directive: Directive;
}

/** What the main server, or one virtual host, says about itself as a whole. */
export interface HostDraft {
  readonly values: HostValues;
  readonly listens: Address[];
  readonly virtualHosts: Directive[];
  readonly otherNames: string[];
  readonly overrides: OverrideRule[];
  /** Those of `<Location>` sections stand apart, since Apache tries them first. */
  readonly aliases: Record<"plain" | "located", Stated<Alias>[]>;
  readonly proxyRules: Record<"plain" | "located", Stated<ProxyRule>[]>;
  /** The path on each PHP back end at which a proxy rule looks for scripts. */
  readonly scriptFolders: { readonly path: string; readonly span: Span }[];
  readonly pools: Map<string, PoolDraft>;
  /** The URLs of the rules with [P], as far as they are fixed. */
  readonly rewrittenTo: { readonly url: string; readonly span: Span }[];
  readonly replacements: Record<"locations" | "cookieDomains" | "cookiePaths", Replacement[]>;
  readonly sectionSwitches: {
    readonly name: ProxySwitch;
    readonly isOn: boolean;
    readonly selector: Selector;
    readonly directive: Directive;
  }[];
  readonly backEndTimeouts: number[];
  readonly backEndTls: NonNullable<Proxying["tls"]>[number][];
  readonly waivedPeerChecks: Directive[];
  passesWebSockets: boolean;
  /** By nickname; the default format has the empty one. */
  readonly logFormats: Map<string, Stated<string>>;
  /** These two are read ahead of the other directives, which may use them first. */
  readonly maps: Map<string, RewriteMap>;
  readonly fastCgiSockets: Map<string, string>;
}

export const emptyHost = (): HostDraft => ({
  values: {},
  listens: [],
  virtualHosts: [],
  otherNames: [],
  overrides: [],
  aliases: { plain: [], located: [] },
  proxyRules: { plain: [], located: [] },
  scriptFolders: [],
  pools: new Map(),
  rewrittenTo: [],
  replacements: { locations: [], cookieDomains: [], cookiePaths: [] },
  sectionSwitches: [],
  backEndTimeouts: [],
  backEndTls: [],
  waivedPeerChecks: [],
  passesWebSockets: false,
  logFormats: new Map(),
  maps: new Map(),
  fastCgiSockets: new Map(),
});

/** A host with the main server before it, or the main server alone. */
export type Lineage = readonly HostDraft[];

export const inheritedValues = (lineage: Lineage): HostValues =>
  lineage.reduce<HostValues>((merged, { values }) => ({ ...merged, ...values }), {});
