import type { Directive } from "../parse/syntax-tree.js";
import type { DirectiveTable, Row } from "./directive-row.js";
import { accessCompatDirectives } from "./modules/access-compat.js";
import { aliasPathDirectives } from "./modules/alias-paths.js";
import { aliasDirectives } from "./modules/alias.js";
import { authBasicDirectives } from "./modules/auth-basic.js";
import { authnCoreDirectives } from "./modules/authn-core.js";
import { authnFileDirectives } from "./modules/authn-file.js";
import { authzCoreDirectives } from "./modules/authz-core.js";
import { authzGroupfileDirectives } from "./modules/authz-groupfile.js";
import { autoindexDirectives } from "./modules/autoindex.js";
import { coreHostDirectives, keepAliveDirectives, listenDirectives } from "./modules/core-hosts.js";
import { corePlaceDirectives } from "./modules/core-places.js";
import { coreSections } from "./modules/core-sections.js";
import { coreDirectives } from "./modules/core.js";
import { dirDirectives } from "./modules/dir.js";
import { envDirectives } from "./modules/env.js";
import { expiresDirectives } from "./modules/expires.js";
import { filterDirectives } from "./modules/filter.js";
import { headersDirectives } from "./modules/headers.js";
import { coreLoadingDirectives, macroDirectives, soDirectives } from "./modules/loading.js";
import { includeDirectives } from "./modules/include.js";
import { logConfigDirectives } from "./modules/log-config.js";
import { mimeDirectives } from "./modules/mime.js";
import { negotiationDirectives } from "./modules/negotiation.js";
import { phpDirectives } from "./modules/php.js";
import { proxyDirectives } from "./modules/proxy.js";
import { remoteipDirectives } from "./modules/remoteip.js";
import { rewriteDirectives } from "./modules/rewrite.js";
import { setenvifDirectives } from "./modules/setenvif.js";
import { sslDirectives } from "./modules/ssl.js";
import { substituteDirectives } from "./modules/substitute.js";
import { userdirDirectives } from "./modules/userdir.js";
import { vhostAliasDirectives } from "./modules/vhost-alias.js";
import { type UntranslatedDirective, untranslatedDirectives } from "./untranslated/index.js";
import type { Vocabulary } from "../load/host.js";

const TABLES: Readonly<Record<string, DirectiveTable>> = {
  core: {
    ...coreSections,
    ...coreDirectives,
    ...corePlaceDirectives,
    ...coreHostDirectives,
    ...coreLoadingDirectives,
  },
  access_compat: accessCompatDirectives,
  alias: { ...aliasDirectives, ...aliasPathDirectives },
  auth_basic: authBasicDirectives,
  authn_core: authnCoreDirectives,
  authn_file: authnFileDirectives,
  authz_core: authzCoreDirectives,
  authz_groupfile: authzGroupfileDirectives,
  autoindex: autoindexDirectives,
  dir: dirDirectives,
  env: envDirectives,
  expires: expiresDirectives,
  filter: filterDirectives,
  headers: headersDirectives,
  http_core: keepAliveDirectives,
  include: includeDirectives,
  log_config: logConfigDirectives,
  macro: macroDirectives,
  mime: mimeDirectives,
  mpm: listenDirectives,
  negotiation: negotiationDirectives,
  php: phpDirectives,
  proxy: proxyDirectives,
  remoteip: remoteipDirectives,
  rewrite: rewriteDirectives,
  setenvif: setenvifDirectives,
  so: soDirectives,
  ssl: sslDirectives,
  substitute: substituteDirectives,
  userdir: userdirDirectives,
  vhost_alias: vhostAliasDirectives,
};

export interface DirectiveRow extends Row {
  readonly name: string;
  readonly module: string;
}

/** Every directive that is translated. */
export const directiveRows: readonly DirectiveRow[] = Object.entries(TABLES).flatMap(([module, table]) =>
  Object.entries(table).map(([name, row]) => ({ name, module, ...row })),
);

type Entry = DirectiveRow | UntranslatedDirective;

export const label = (name: string, section = false): string => (section ? `<${name}>` : name);

/** By lower-case label. The translated rows come last, so they win. */
const ENTRIES: ReadonlyMap<string, Entry> = new Map(
  [...untranslatedDirectives, ...directiveRows].map((entry) => [
    label(entry.name, entry.section).toLowerCase(),
    entry,
  ]),
);

/** Whether a host with these modules has the directive, or the section in angle brackets. */
export function isKnownDirective(name: string, modules: ReadonlySet<string>): boolean {
  const entry = ENTRIES.get(name.toLowerCase());
  return entry !== undefined && (entry.module === "core" || modules.has(entry.module));
}

export const entryFor = ({ name, children }: Directive): Entry | undefined =>
  ENTRIES.get(label(name, children !== undefined).toLowerCase());

export const knownLabels = (): string[] =>
  [...ENTRIES.values()].map(({ name, section }) => label(name, section));

export const VOCABULARY: Vocabulary = {
  isKnown: isKnownDirective,
  mostArguments: (name) =>
    directiveRows.find((row) => row.name.toLowerCase() === name.toLowerCase())?.args[1] ?? Infinity,
};
