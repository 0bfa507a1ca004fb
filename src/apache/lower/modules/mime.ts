import { standardMediaTypes } from "../../../flow/media-types/standard-types.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import type { ExtensionSettings, Handler, Stated } from "../../site/site.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable, type Row } from "../directive-row.js";
import { isHandlerType, readHandler } from "../handlers.js";
import { lowerOutputFilters } from "../output-filters.js";
import { defineDraft, isServerWide, type Place, stated } from "../place.js";
import { reportLanguages } from "./negotiation.js";

/** mod_mime splits a name at every dot, so an extension such as `css.gz` never matches. */
const extensionsOf = (args: readonly Argument[]): string[] =>
  args.map(({ value }) => value.toLowerCase().replace(/^\./, "")).filter((name) => !name.includes("."));

function settingsFor(extension: string, { scope }: Place): ExtensionSettings {
  const extensions = (scope.settings.extensions ??= new Map<string, ExtensionSettings>());
  const settings = extensions.get(extension) ?? {};
  extensions.set(extension, settings);
  return settings;
}

/**
 * The Site has one handler for an extension where Apache has two sources, each with its own `Remove…`: a
 * handler, and failing that a type that names one.
 */
interface HandlerSources {
  readonly byHandler?: Handler | undefined;
  readonly byType?: Handler | undefined;
}

const handlersOf: (place: Place) => Map<string, HandlerSources> = defineDraft(
  ({ outer }) => new Map(outer ? handlersOf(outer) : []),
);

/** Apache applies a section's RemoveHandler after its AddHandler, whatever their order. */
const removedHandlersOf = defineDraft(() => new Set<string>());

function changeHandler(extension: string, change: HandlerSources, directive: Directive, place: Place): void {
  const handlers = handlersOf(place);
  const sources = { ...handlers.get(extension), ...change };
  handlers.set(extension, sources);
  settingsFor(extension, place).handler = stated(sources.byHandler ?? sources.byType ?? null, directive);
}

function setType(extension: string, type: string | null, directive: Directive, place: Place): void {
  settingsFor(extension, place).type = stated(type, directive);
  if (handlersOf(place).get(extension)?.byType)
    changeHandler(extension, { byType: undefined }, directive, place);
}

function lowerAddType(directive: Directive, place: Place): void {
  const argument = argumentAt(directive, 0);
  const written = argument.value.toLowerCase();
  const byType = isHandlerType(written) ? readHandler(argument, place) : undefined;
  const [parameter = "", charset] = /\s*;\s*charset="?([^";\s]+)"?/.exec(written) ?? [];
  for (const extension of extensionsOf(directive.args.slice(1))) {
    if (byType) changeHandler(extension, { byType }, directive, place);
    else setType(extension, written.replace(parameter, "").replace(/[;\s]+$/, ""), directive, place);
    if (charset !== undefined) settingsFor(extension, place).charset = stated(charset, directive);
  }
}

function lowerAddHandler(directive: Directive, place: Place): void {
  if (isServerWide(place) && argumentAt(directive, 0).value.toLowerCase() === "type-map") {
    const reason =
      "Stock configs have it, and few sites have type maps. If yours does, choose its pages with rewrite rules.";
    place.report(lowerDiagnostics["directive-harmless"](directive.span, "The handler type-map", reason));
    return;
  }
  const extensions = extensionsOf(directive.args.slice(1));
  const handler = readHandler(argumentAt(directive, 0), place, extensions);
  // "none" is special to SetHandler alone; here it is a name that no module claims.
  const byHandler: Handler = handler.kind === "none" ? { kind: "file" } : handler;
  for (const extension of extensions) {
    if (!removedHandlersOf(place).has(extension)) changeHandler(extension, { byHandler }, directive, place);
  }
}

function lowerRemoveHandler(directive: Directive, place: Place): void {
  for (const extension of extensionsOf(directive.args)) {
    removedHandlersOf(place).add(extension);
    changeHandler(extension, { byHandler: undefined }, directive, place);
  }
}

function lowerRemoveType(directive: Directive, place: Place): void {
  for (const extension of extensionsOf(directive.args)) setType(extension, null, directive, place);
}

function setParsed(
  extensions: readonly string[],
  isParsed: boolean,
  directive: Directive,
  { scope }: Place,
): void {
  const parsed = (scope.settings.parsedExtensions ??= new Map<string, Stated<boolean>>());
  for (const extension of extensions) parsed.set(extension, stated(isParsed, directive));
}

function lowerRemoveOutputFilter(directive: Directive, place: Place): void {
  setParsed(extensionsOf(directive.args), false, directive, place);
  const substitutes = (at: Place | undefined): boolean =>
    at !== undefined && (at.scope.settings.substitutedTypes !== undefined || substitutes(at.outer));
  place.run.afterwards.push(() => {
    const remedy = "Substitutions go by media type, and still act on these files. Give them another type.";
    if (substitutes(place))
      place.report(lowerDiagnostics["directive-untranslated"](directive.span, directive.name, remedy));
  });
}

/** Targets choose what to compress or substitute in by media type, so each extension stands for its type. */
function lowerAddOutputFilter(directive: Directive, place: Place): void {
  const typeOf = (extension: string, at: Place | undefined): string | undefined => {
    if (handlersOf(place).get(extension) ?? extension === "php") return "text/html";
    if (!at) return standardMediaTypes.get(extension);
    return at.scope.settings.extensions?.get(extension)?.type?.value ?? typeOf(extension, at.outer);
  };
  const extensions = extensionsOf(directive.args.slice(1));
  const filters = argumentAt(directive, 0);
  const names = filters.value.toUpperCase().split(";");
  const others = names.filter((name) => name !== "INCLUDES" || !place.run.runsIncludes);
  setParsed(extensions, others.length < names.length, directive, place);
  place.run.afterwards.push(() => {
    const types = extensions.flatMap((extension) => typeOf(extension, place) ?? []);
    lowerOutputFilters({ ...filters, value: others.join(";") }, [...new Set(types)], directive, place);
  });
}

type Property = "charset" | "encoding" | "language";

const reportedListsOf = defineDraft(() => new Set<string>());

/**
 * A server's stock config lists some two hundred extensions, for names such as `page.en.html` and
 * `page.html.utf8`. They would swamp the output, so each file's list gets one diagnostic instead.
 */
function keptExtensions(property: Property, directive: Directive, place: Place): string[] {
  const extensions = extensionsOf(directive.args.slice(1));
  if (!isServerWide(place) || property === "encoding") return extensions;
  const hasType = (extension: string): boolean =>
    standardMediaTypes.has(extension) ||
    /^php\d*$/.test(extension) ||
    Boolean(place.scope.settings.extensions?.get(extension)?.type?.value);
  const kept = property === "charset" ? extensions.filter(hasType) : [];
  const list = `${property} ${directive.span.file}`;
  if (kept.length === extensions.length || reportedListsOf(place).has(list)) return kept;
  reportedListsOf(place).add(list);
  if (property === "language")
    reportLanguages({ ...directive, name: "Each AddLanguage of this file" }, place);
  else {
    const what = "Each AddCharset of this file for an extension that has no media type";
    const reason =
      "It acts on names such as page.html.utf8. If a folder has those, move the line into its section.";
    place.report(lowerDiagnostics["directive-harmless"](directive.span, what, reason));
  }
  return kept;
}

const adding = (property: Property): Row => ({
  contexts: ANYWHERE,
  args: [2, Infinity],
  summary: `The ${property} of files with some extensions.`,
  lower: (directive, place) => {
    const value = argumentAt(directive, 0).value.toLowerCase();
    for (const extension of keptExtensions(property, directive, place)) {
      const settings = settingsFor(extension, place);
      // A removal in the same section wins, whatever the order.
      if (settings[property]?.value !== null) settings[property] = stated(value, directive);
    }
  },
});

const removing = (property: Property): Row => ({
  contexts: ANYWHERE,
  args: [1, Infinity],
  summary: `Takes the ${property} from some extensions.`,
  lower: (directive, place) => {
    for (const extension of extensionsOf(directive.args)) {
      settingsFor(extension, place)[property] = stated(null, directive);
    }
  },
});

export const mimeDirectives: DirectiveTable = {
  AddCharset: adding("charset"),
  AddEncoding: adding("encoding"),
  AddHandler: {
    contexts: ANYWHERE,
    args: [2, Infinity],
    summary: "Runs files with some extensions as PHP. Files of other code-running handlers are refused.",
    lower: lowerAddHandler,
  },
  AddLanguage: adding("language"),
  AddOutputFilter: {
    contexts: ANYWHERE,
    args: [2, Infinity],
    summary: "Compression, substitution or server-side includes for files with some extensions.",
    lower: lowerAddOutputFilter,
  },
  AddType: {
    contexts: ANYWHERE,
    args: [2, Infinity],
    summary: "The media type of files with some extensions; a PHP type runs them.",
    lower: lowerAddType,
  },
  RemoveCharset: removing("charset"),
  RemoveEncoding: removing("encoding"),
  RemoveHandler: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "Takes the handler from some extensions.",
    lower: lowerRemoveHandler,
  },
  RemoveLanguage: removing("language"),
  RemoveOutputFilter: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "Turns server-side includes off for some extensions.",
    lower: lowerRemoveOutputFilter,
  },
  RemoveType: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "Takes the media type from some extensions.",
    lower: lowerRemoveType,
  },
};
