import { ALWAYS } from "../flow/condition.js";
import type { Directive } from "../parse/syntax-tree.js";
import { lowerDiagnostics } from "./diagnostics.js";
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
import { type Context, type Place, stated } from "./place.js";
import { lowerRestrictions } from "./restrictions.js";
import { suggest } from "./suggest.js";
import { isIdle } from "./untranslated/idle-values.js";
import { untranslatedDirectives } from "./untranslated/index.js";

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

type Entry = DirectiveRow | (typeof untranslatedDirectives)[number];

const label = (name: string, section = false): string => (section ? `<${name}>` : name);

/** By lower-case label. The translated rows come last, so they win. */
const ENTRIES: ReadonlyMap<string, Entry> = new Map(
  [...untranslatedDirectives, ...directiveRows].map((entry) => [
    label(entry.name, entry.section).toLowerCase(),
    entry,
  ]),
);

const CONTEXT_NAMES: Readonly<Record<Context, string>> = {
  server: "the server's main config",
  virtualHost: "a virtual host",
  directory: "a directory section",
  accessFile: "a .htaccess file",
};

/** Whether a host with these modules has the directive, or the section in angle brackets. */
export function isKnownDirective(name: string, modules: ReadonlySet<string>): boolean {
  const entry = ENTRIES.get(name.toLowerCase());
  return entry !== undefined && (entry.module === "core" || modules.has(entry.module));
}

export const moduleOf = ({ name, children }: Directive): string | undefined =>
  ENTRIES.get(label(name, children !== undefined).toLowerCase())?.module;

function close(directive: Directive, name: string, advice: string, { scope, report }: Place): void {
  report(lowerDiagnostics["guard-untranslated"](directive.span, name, advice));
  (scope.settings.refusals ??= []).push(stated(ALWAYS, directive));
}

function describeCount([least, most]: Row["args"]): string {
  const noun = (count: number): string => `${String(count)} argument${count === 1 ? "" : "s"}`;
  if (most === Infinity) return `at least ${noun(least)}`;
  return least === most ? noun(most) : `${String(least)} to ${noun(most)}`;
}

function withoutTrailingComment(directive: Directive, row: Row, { report }: Place): Directive {
  const { args } = directive;
  if (!row.wordsAreChecked && args.length <= row.args[1]) return directive;
  const index = args.findIndex(({ value }, at) => at >= row.args[0] && value.startsWith("#"));
  const comment = args[index];
  if (!comment) return directive;
  report(
    lowerDiagnostics["rejected-by-apache"](
      comment.span,
      "a comment after a directive",
      "Give it its own line.",
    ),
  );
  return { ...directive, args: args.slice(0, index) };
}

function lowerTranslated(written: Directive, row: DirectiveRow, place: Place): void {
  const name = label(row.name, row.section);
  if (!row.contexts.includes(place.context)) {
    const where = CONTEXT_NAMES[place.context];
    if (row.guards)
      close(
        written,
        name,
        `Apache does not allow it in ${where}. Move it to the server's config, and convert that.`,
        place,
      );
    else place.report(lowerDiagnostics["directive-misplaced"](written.span, name, where));
    return;
  }
  const directive = withoutTrailingComment(written, row, place);
  const count = directive.args.length;
  if (count >= row.args[0] && count <= row.args[1]) row.lower(directive, place);
  else place.report(lowerDiagnostics["argument-count"](directive.span, name, describeCount(row.args), count));
}

function lowerDirective(directive: Directive, place: Place): void {
  const { span } = directive;
  const isSection = directive.children !== undefined;
  const name = label(directive.name, isSection);
  const entry = ENTRIES.get(name.toLowerCase());
  if (!entry) {
    const names = [...ENTRIES.values()].map((known) => label(known.name, known.section));
    place.report(lowerDiagnostics["directive-unknown"](span, name, isSection, suggest(name, names)));
    if (isSection) lowerRestrictions(directive, ALWAYS, place);
  } else if ("lower" in entry) lowerTranslated(directive, entry, place);
  else if (isIdle(directive))
    place.report(
      lowerDiagnostics["directive-harmless"](span, name, "It asks for what is assumed without it."),
    );
  else if (entry.effect === "harmless")
    place.report(lowerDiagnostics["directive-harmless"](span, name, entry.advice));
  else if (entry.effect === "differs")
    place.report(lowerDiagnostics["directive-untranslated"](span, name, entry.advice));
  else close(directive, name, entry.advice, place);
}

export function lowerDirectives(directives: readonly Directive[], place: Place): void {
  for (const directive of directives) lowerDirective(directive, place);
}
