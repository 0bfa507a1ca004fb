import { startOf, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { optionDiagnostics } from "../../diagnostics/diagnostics.js";
import type { Flow, Handler } from "../../flow/flow.js";
import { hasFact, readByHost, withFolders } from "../../flow/inspect.js";
import { isProgram } from "../../flow/programs.js";
import type { Options, ResolvedOptions } from "../../target/options.js";

/** `check` is `verify` with a config of the user's, and `compare` is `verify` with two running servers. */
export type Purpose = "convert" | "migrate" | "explain" | "check" | "compare";

export interface Situation extends ResolvedOptions {
  readonly purpose: Purpose;
  /** Undefined when there is none. */
  readonly input?:
    | {
        readonly file: string;
        readonly isServer: boolean;
        readonly isText: boolean;
        readonly hasDisk: boolean;
      }
    | undefined;
  readonly flow?: Flow | undefined;
}

type Name = keyof Options;
type Row = readonly [names: readonly Name[], applies: (situation: Situation) => boolean, reason: string];

const SOCKET: readonly Name[] = ["listen", "tlsCert", "tlsKey"];
const SCRIPTS: readonly Name[] = ["php", "phpPools", "phpVersion", "cgi", "redirectUrl"];
const OUTPUT: readonly Name[] = ["layout", "format", "plan", "ipv6", "nginxVersion", "caddyVersion"];
const READING: readonly Name[] = ["root", "base", "serverNames", "modules", "defines", "kind", "sysroot"];

const isServer = ({ input }: Situation): boolean => input?.isServer === true;
const isFor = ({ options }: Situation, ...targets: string[]): boolean =>
  targets.some((to) => to === options.to);
const isEdge = (at: Situation, ...formats: string[]): boolean =>
  isFor(at, "cloudflare") && formats.includes(at.options.format);
const isSnippet = (at: Situation): boolean => isFor(at, "nginx", "caddy") && at.options.layout === "snippet";

const readsHostName = ({ flow }: Situation): boolean =>
  (flow?.hosts ?? [])
    .flatMap(readByHost)
    .some((part) => hasFact([part], "hostName") || (part.kind === "requestHeader" && part.name === "host"));

function noHandler({ flow }: Situation, test: (handler: Handler) => boolean): boolean {
  const parts = flow?.hosts.flatMap(withFolders);
  return parts?.every(({ serving }) => !serving.handler.some(({ value }) => test(value))) ?? false;
}

/** Where an option has nothing to act on. The first row that applies gives the reason. */
const ROWS: readonly Row[] = [
  [
    ["to", ...OUTPUT, ...SCRIPTS],
    ({ purpose }) => purpose === "compare",
    "two running servers are compared, and no config is written",
  ],
  [
    [...READING, ...SOCKET, "skipMissing"],
    ({ input }) => !input,
    "there is no input to make up requests from",
  ],
  [OUTPUT, ({ purpose }) => purpose === "explain", "explain writes no config"],
  [["layout", "ipv6", "redirectUrl"], ({ purpose }) => purpose === "check", "--config is checked as it is"],
  [["fileName"], ({ input }) => !input?.isText, "only input that is given as text needs a name"],
  [["sysroot"], ({ input }) => !input?.hasDisk, "no file is read for input that is given as text"],

  [["skipMissing"], (at) => !isServer(at), "only a server's config has includes and macros"],
  [["root"], isServer, "a server's config gives its document roots, with DocumentRoot"],
  [["base"], isServer, "a server's config gives its own URL folders"],
  [["tlsCert", "tlsKey"], isServer, "a server's config names its certificates, with SSLCertificateFile"],
  [
    ["serverNames"],
    (at) => isServer(at) && !isEdge(at, "pages"),
    "a server's config names its hosts, with ServerName",
  ],
  [
    ["listen"],
    (at) => isServer(at) && !(at.purpose === "migrate" && isFor(at, "nginx", "caddy")),
    "a server's config gives its ports. For a trial of NGINX or Caddy on others, give it to migrate",
  ],

  [["nginxVersion"], (at) => !isFor(at, "nginx"), "the output is not for NGINX"],
  [["caddyVersion"], (at) => !isFor(at, "caddy"), "the output is not for Caddy"],
  [["layout"], (at) => isFor(at, "cloudflare"), "--format chooses what is written for Cloudflare"],
  [[...SOCKET, "ipv6"], (at) => isFor(at, "cloudflare"), "Cloudflare has its own ports and certificates"],
  [SCRIPTS, (at) => isFor(at, "cloudflare"), "Cloudflare runs no scripts"],
  [["plan"], (at) => isEdge(at, "worker", "pages"), "only rules and terraform have limits by plan"],
  [["serverNames"], (at) => isEdge(at, "worker"), "a Worker's routes choose its host names"],

  [
    ["serverNames"],
    (at) => isEdge(at, "rules", "terraform"),
    "rules hold for the whole zone. The names serve only for lists of redirects",
  ],
  [
    ["serverNames"],
    (at) => isEdge(at, "pages") && !isServer(at) && !readsHostName(at),
    "the project's domains are set at Cloudflare, and no rule tests the name",
  ],
  [
    ["serverNames"],
    (at) => isEdge(at, "pages") && isServer(at) && at.flow?.hosts.length === 1,
    "there is only one site to choose",
  ],
  [
    ["root"],
    (at) => isFor(at, "cloudflare"),
    "Cloudflare has no document root. It serves only to read rules that name a path on disk",
  ],

  [["serverNames", ...SOCKET, "ipv6"], isSnippet, "a snippet leaves that to the block that it goes in"],
  [["root"], (at) => isSnippet(at) && isFor(at, "nginx"), "a snippet leaves the root to its server block"],
  [["layout"], (at) => isFor(at, "caddy") && at.options.layout === "full", "a Caddyfile is always whole"],
  [["ipv6"], (at) => isFor(at, "caddy") && !at.options.ipv6, "Caddy uses IPv6 only where the machine has it"],
  [
    ["ipv6"],
    ({ flow }) =>
      flow?.hosts.every(({ server }) => server.listeners.every(({ address }) => address)) ?? false,
    "every port is opened on an address that is given",
  ],

  [["phpPools"], ({ purpose }) => purpose === "explain" || purpose === "check", "no config is written"],
  [["cgi"], (at) => noHandler(at, isProgram), "the config runs no CGI program"],
  [
    ["php", "phpPools", "phpVersion", "redirectUrl"],
    (at) => noHandler(at, ({ kind }) => kind === "php"),
    "the config runs no script",
  ],
  [
    ["phpVersion"],
    ({ options: { php, phpPools }, purpose }) =>
      !(phpPools ?? (purpose === "migrate" && php.startsWith("unix:"))),
    "no PHP-FPM pools are written",
  ],
  [
    ["php"],
    (at) => noHandler(at, (handler) => handler.kind === "php" && handler.address === at.options.php),
    "the config says where PHP-FPM listens",
  ],
];

/** `serverNames` gives `--server-name`. */
export const flagOf = (option: string): string =>
  `--${option.replace(/(?<!Pool)s$/, "").replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function spelling(name: Name, options: Options): string {
  if (name === "fileName") return name;
  return options[name] === false ? flagOf(name).replace("--", "--no-") : flagOf(name);
}

/** A note for each option that was given and has no effect. */
export function unusedOptions(situation: Situation): Diagnostic[] {
  const { options, assumed, input } = situation;
  const isGiven = (name: Name): boolean => {
    const value = options[name];
    if (name === "phpPools") return value === true;
    return !assumed.has(name) && (typeof value !== "object" || Object.keys(value).length > 0);
  };
  return (Object.keys(options) as Name[]).filter(isGiven).flatMap((name) => {
    const [, , reason] = ROWS.find(([names, applies]) => names.includes(name) && applies(situation)) ?? [];
    const span = startOf(input?.file ?? "<options>");
    return reason ? optionDiagnostics["option-unused"](span, spelling(name, options), reason) : [];
  });
}
