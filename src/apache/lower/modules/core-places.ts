import { hasWildcard, resolvedSegmentsOf } from "../../../paths.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { fromGlob } from "../../../regex/build-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";
import type { Selector } from "../../site/site.js";
import { readKeyword } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { type DirectiveTable, type Row, SERVER_ONLY } from "../directive-row.js";
import type { Place } from "../place.js";
import { type ByPattern, matchSection, namedSection } from "../sections.js";
import { type Override, OVERRIDE_CLASSES, type OverrideClass } from "../server/overrides.js";
import { mergeSlashes, serverPath } from "../server/paths.js";

const orGlob = (name: string): string | Pattern =>
  hasWildcard(name) ? fromGlob(name, { matchesSlash: false }) : name;

const directory = (path: string, { run }: Place): Selector => ({
  kind: "directory",
  segments: resolvedSegmentsOf(serverPath(path, run)).map(orGlob),
});
const directoryMatch: ByPattern = (pattern) => ({ kind: "directoryMatch", pattern });
const locationMatch: ByPattern = (pattern) => ({ kind: "location", url: { pattern } });

function location(urlPath: string): Selector {
  const url = orGlob(mergeSlashes(urlPath));
  return typeof url === "string" ? { kind: "location", url: { prefix: url } } : locationMatch(url);
}

const CLASSES: Readonly<Record<string, readonly OverrideClass[]>> = {
  All: OVERRIDE_CLASSES,
  None: [],
  Nonfatal: [],
  ...Object.fromEntries(OVERRIDE_CLASSES.map((name) => [name, [name]])),
};

function readClasses({ args }: Directive, { report }: Place): Partial<Override> {
  let classes: OverrideClass[] = [];
  let options: string[] | null = null;
  let isNonfatal = false;
  for (const { value, span } of args) {
    const [name = "", list] = value.toLowerCase().split("=");
    const named = readKeyword(
      { value: value.slice(0, name.length), span },
      CLASSES,
      "a class of directives",
      report,
    );
    classes = name === "none" ? [] : [...classes, ...(named ?? [])];
    if (name === "options") options = list?.split(",") ?? null;
    if (name === "nonfatal") isNonfatal ||= list === "override" || list === "all";
  }
  return { classes, options, isNonfatal };
}

const readList = ({ args }: Directive): Partial<Override> => ({
  directives: args.map(({ value }) => value.toLowerCase()).filter((name) => name !== "none"),
});

const overriding = (read: typeof readClasses, summary: string): Row => ({
  contexts: ["directory"],
  args: [1, Infinity],
  wordsAreChecked: true,
  summary,
  lower: (directive, place) => {
    const { selector } = place.scope;
    const says = read(directive, place);
    if (selector.kind === "directory") place.host.overrides.push({ segments: selector.segments, says });
    else {
      const reason = "Apache heeds it only in a <Directory> section without a regular expression.";
      place.report(lowerDiagnostics["directive-harmless"](directive.span, directive.name, reason));
    }
  },
});

export const corePlaceDirectives: DirectiveTable = {
  AccessFileName: {
    contexts: SERVER_ONLY,
    args: [1, Infinity],
    summary: "The names of the `.htaccess` files.",
    lower: ({ args }, { host }) => (host.values.accessFileNames = args.map(({ value }) => value)),
  },
  AllowOverride: overriding(
    readClasses,
    "What `.htaccess` files may say. A folder whose file says more is closed.",
  ),
  AllowOverrideList: overriding(readList, "Single directives that `.htaccess` files may use."),
  Directory: namedSection(
    directory,
    directoryMatch,
    "Applies to a folder and all below it, by path or wildcard.",
  ),
  DirectoryMatch: matchSection(directoryMatch, "Applies to the paths on disk that match a pattern."),
  Location: namedSection(
    location,
    locationMatch,
    "Applies to a URL path and all below it, or to a wildcard.",
  ),
  LocationMatch: matchSection(locationMatch, "Applies to the URL paths that match a pattern."),
};
