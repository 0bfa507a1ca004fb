import type { InferredOptionTypes, Options as Flag } from "yargs";
import {
  FORMATS,
  KINDS,
  LAYOUTS,
  PLANS,
  resolveOptions,
  TARGET_NAMES,
  type ResolvedOptions,
} from "../target/options.js";
import { flagOf } from "../commands/convert/unused-options.js";
import { UsageError } from "./exit-status.js";
import { loadTarget } from "./load-target.js";

/** A flag with one value. When it is repeated the last one wins, so an alias can be overridden. */
export const single = <Value extends string>() =>
  ({
    type: "string",
    requiresArg: true,
    coerce: (value: Value | Value[]) => (Array.isArray(value) ? value.at(-1) : value),
  }) as const;

export const repeatable = { type: "string", array: true, requiresArg: true } as const;

/** The parser negates no flag by itself, since it would take `--no-root` too. */
const negation = { type: "boolean", hidden: true } as const;

/** The flags behind the library's options. Their defaults stay with the schema, which notes what it assumed. */
export const siteFlags = {
  to: {
    ...single<string>(),
    group: "Output:",
    describe: `${TARGET_NAMES.join(", ")}, or a plug-in's path or package name`,
    defaultDescription: "nginx",
  },
  layout: {
    ...single<string>(),
    group: "Output:",
    choices: LAYOUTS,
    describe:
      "site: for conf.d/ or sites-available/, or a Caddyfile\nfull: a whole nginx.conf\nsnippet: for inside a server or site block",
    defaultDescription: "site",
  },
  exact: {
    type: "boolean",
    group: "Output:",
    describe: "Assume nothing of the site: keep even Apache's accidents, in longer output",
  },
  format: {
    ...single<string>(),
    group: "Cloudflare:",
    choices: FORMATS,
    describe:
      "rules: JSON for the Rulesets and Lists APIs\nterraform: the same for provider v5\nworker: an ES module\npages: _redirects and _headers, written to --out",
    defaultDescription: "rules",
  },
  plan: {
    ...single<string>(),
    group: "Cloudflare:",
    choices: PLANS,
    describe: "The zone's plan, whose limits the rules keep to",
    defaultDescription: "free",
  },
  root: {
    ...single<string>(),
    group: "Site:",
    describe: "The document root",
    defaultDescription: "/var/www/html",
  },
  base: {
    ...single<string>(),
    group: "Site:",
    describe: "The URL folder that the input sits in",
    defaultDescription: "/",
  },
  "server-name": {
    ...repeatable,
    group: "Site:",
    describe: "A host name; repeatable",
    defaultDescription: "any",
  },
  listen: {
    ...repeatable,
    group: "Site:",
    describe: "A port or address:port; repeatable",
    defaultDescription: "80, and 443 with a certificate",
  },
  ipv6: {
    type: "boolean",
    group: "Site:",
    describe: "Listen on IPv6 too; --no-ipv6 is for NGINX on a machine without it",
    defaultDescription: "true",
  },
  "no-ipv6": negation,
  php: {
    ...single<string>(),
    group: "Site:",
    describe: "Where PHP-FPM listens: unix:/path or host:port",
    defaultDescription: "unix:/run/php/php-fpm.sock",
  },
  "php-version": {
    ...single<string>(),
    group: "Site:",
    describe: "The version of PHP that the pools are for, such as 8.3",
    defaultDescription: "the server's",
  },
  "nginx-version": {
    ...single<string>(),
    group: "Site:",
    describe: "The oldest NGINX that must load the output, such as 1.26",
    defaultDescription: "1.22",
  },
  "caddy-version": {
    ...single<string>(),
    group: "Site:",
    describe: "The oldest Caddy that must load the output, such as 2.10",
    defaultDescription: "2.6",
  },
  "redirect-url": {
    type: "boolean",
    group: "Site:",
    describe: "Give scripts REDIRECT_URL and REDIRECT_QUERY_STRING",
    defaultDescription: "if a script names them",
  },
  "no-redirect-url": negation,
  cgi: {
    ...single<string>(),
    group: "Site:",
    describe: "Where fcgiwrap listens, for CGI programs: unix:/path or host:port",
    defaultDescription: "unix:/run/fcgiwrap.socket",
  },
  "tls-cert": { ...single<string>(), group: "Site:", describe: "The certificate's path on the server" },
  "tls-key": { ...single<string>(), group: "Site:", describe: "The private key's path on the server" },
  kind: {
    ...single<string>(),
    group: "Apache host:",
    choices: KINDS,
    describe: "Whether the input is .htaccess files or a server's config",
    defaultDescription: "auto, by its content",
  },
  sysroot: {
    ...single<string>(),
    group: "Apache host:",
    describe: "The folder that stands for /, in a copy of the server's files",
  },
  "skip-missing": {
    type: "boolean",
    group: "Apache host:",
    describe: "Go on, with a warning, without a missing include or macro",
  },
  module: {
    ...repeatable,
    group: "Apache host:",
    describe: "A module beyond Debian's usual ones, or !NAME for one it lacks; repeatable",
  },
  define: {
    ...repeatable,
    group: "Apache host:",
    describe: "NAME or NAME=VALUE, for <IfDefine> and ${NAME}; repeatable",
  },
} as const satisfies Record<string, Flag>;

function splitDefine(define: string): [string, string] {
  const [name = "", ...value] = define.split("=");
  return [name, value.join("=")];
}

export async function readSiteFlags(
  flags: Partial<InferredOptionTypes<typeof siteFlags>>,
): Promise<ResolvedOptions> {
  const resolved = resolveOptions({
    to: flags.to === undefined ? undefined : await loadTarget(flags.to),
    layout: flags.layout,
    exact: flags.exact,
    format: flags.format,
    plan: flags.plan,
    root: flags.root,
    base: flags.base,
    serverNames: flags["server-name"],
    listen: flags.listen,
    ipv6: flags["no-ipv6"] ? false : flags.ipv6,
    php: flags.php,
    phpVersion: flags["php-version"],
    nginxVersion: flags["nginx-version"],
    caddyVersion: flags["caddy-version"],
    cgi: flags.cgi,
    redirectUrl: flags["no-redirect-url"] ? false : flags["redirect-url"],
    tlsCert: flags["tls-cert"],
    tlsKey: flags["tls-key"],
    kind: flags.kind,
    sysroot: flags.sysroot,
    skipMissing: flags["skip-missing"],
    modules: flags.module,
    defines: flags.define && Object.fromEntries(flags.define.map(splitDefine)),
  });
  if (!("problems" in resolved)) return resolved;
  throw new UsageError(
    resolved.problems.map(({ option, problem }) => `${flagOf(option)} ${problem}.`).join("\n"),
  );
}
