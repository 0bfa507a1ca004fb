import { text } from "../../../flow/text.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { alternatives, END, literal, sequence, startingWith } from "../../../regex/build-pattern.js";
import { type Alias, MAPPING_MATCH, type UrlMatch } from "../../site/mapping.js";
import { readPattern, readReplacement } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import {
  ANYWHERE,
  argumentAt,
  type DirectiveTable,
  NOT_IN_ACCESS_FILE,
  type Row,
  SERVER_ONLY,
} from "../directive-row.js";
import { lowerStringExpression } from "../expression/lower-word.js";
import { defineDraft, isServerWide, originOf, type Place } from "../place.js";
import { aPath, aSwitch } from "../server/host-rows.js";
import { mergeSlashes, serverPath } from "../server/paths.js";

function reportScripts({ span, name }: Directive, { run, report }: Place): void {
  if (run.runsCgi) return;
  const { modules, server } = run.tree;
  if (modules.has("cgi") || modules.has("cgid")) {
    report(lowerDiagnostics["handler-untranslatable"](span, "cgi-script"));
  } else if (!server?.isWhole) {
    const remedy = "Its URLs are refused. If Apache runs programs there, pass --module cgi.";
    report(lowerDiagnostics["directive-untranslated"](span, `The CGI of ${name}`, remedy));
  } else {
    const reason =
      "No CGI module is loaded, so Apache does not run these scripts either. Their URLs are refused.";
    report(lowerDiagnostics["directive-harmless"](span, `The CGI of ${name}`, reason));
  }
}

export function readUrlMatch(
  { value, span }: Argument,
  isPattern: boolean,
  { report }: Place,
): UrlMatch | undefined {
  if (!isPattern) return { prefix: mergeSlashes(value) };
  const pattern = readPattern(value, false, { span, report, fallback: "directive" });
  return pattern && { pattern };
}

const sectionOf = defineDraft((): { keepsPath?: boolean | undefined } => ({}));

function keepsPath(place: Place | undefined): boolean {
  return place !== undefined && (sectionOf(place).keepsPath ?? keepsPath(place.outer));
}

/** Matches what the prefix does, and leaves no rest to add to the target. */
function withoutRest(url: UrlMatch): UrlMatch {
  if ("pattern" in url) return url;
  const start = startingWith(url.prefix);
  return { pattern: url.prefix.endsWith("/") ? start : sequence(start, alternatives([literal("/"), END])) };
}

function readLocated(
  directive: Directive,
  url: UrlMatch,
  isScripts: boolean,
  place: Place,
): Alias | undefined {
  const { value, span } = argumentAt(directive, 0);
  const to = lowerStringExpression(value, { span, report: place.report, fallback: "directive" });
  if (!to) return undefined;
  const alias = { from: url, to, isScripts, runsCgi: place.run.runsCgi };
  place.run.afterwards.push(() => {
    if (!keepsPath(place)) alias.from = withoutRest(url);
  });
  return alias;
}

function readPlain(
  directive: Directive,
  isPattern: boolean,
  isScripts: boolean,
  place: Place,
): Alias | undefined {
  const from = readUrlMatch(argumentAt(directive, 0), isPattern, place);
  const target = argumentAt(directive, 1);
  const { runsCgi } = place.run;
  if (!isPattern) return from && { from, to: text(aPath(target, place)), isScripts, runsCgi };
  const start = /^[/$]/.test(target.value) ? "" : serverPath("./", place.run);
  return from && { from, to: text(start, readReplacement(target.value, MAPPING_MATCH)), isScripts, runsCgi };
}

const aliasing = (isPattern: boolean, isScripts: boolean, summary: string): Row => ({
  contexts: isPattern ? SERVER_ONLY : NOT_IN_ACCESS_FILE,
  args: [isPattern ? 2 : 1, 2],
  summary,
  lower: (directive, place) => {
    const { selector } = place.scope;
    const { name, span, args } = directive;
    const isLocated = selector.kind === "location" && args.length === 1;
    if (!isLocated && !(isServerWide(place) && args.length === 2)) {
      const wanted = "a URL path and a folder outside sections, or a folder alone in <Location>";
      place.report(lowerDiagnostics["argument-count"](span, name, wanted, args.length));
      return;
    }
    const value = isLocated
      ? readLocated(directive, selector.url, isScripts, place)
      : readPlain(directive, isPattern, isScripts, place);
    if (!value) return;
    place.host.aliases[isLocated ? "located" : "plain"].push({ value, origin: originOf(directive) });
    if (isScripts) reportScripts(directive, place);
  },
});

export const aliasPathDirectives: DirectiveTable = {
  Alias: aliasing(false, false, "Serves a URL path from another place on disk."),
  AliasMatch: aliasing(true, false, "Serves the paths that match a pattern from another place on disk."),
  AliasPreservePath: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary: "Whether an `Alias` in `<Location>` keeps the rest of the path.",
    lower: (directive, place) => (sectionOf(place).keepsPath = aSwitch(argumentAt(directive, 0), place)),
  },
  ScriptAlias: aliasing(false, true, "Runs the files at a URL path as CGI programs, through fcgiwrap."),
  ScriptAliasMatch: aliasing(true, true, "`ScriptAlias` with a pattern."),
};
