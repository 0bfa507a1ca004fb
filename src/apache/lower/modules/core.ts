import { matches, not } from "../../../flow/condition.js";
import { fact } from "../../../flow/text.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import type { ErrorDocument, OptionName, Stated } from "../../site/site.js";
import { isUrl, readKeyword, readStatus } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { ANYWHERE, argumentAt, type DirectiveTable } from "../directive-row.js";
import { lowerStringExpression } from "../expression/lower-word.js";
import { isHandlerType, readHandler } from "../handlers.js";
import { lowerOutputFilters } from "../output-filters.js";
import { defineDraft, originOf, type Place, stated } from "../place.js";
import { PHP_FILE_NAME } from "../stock-scopes.js";

const ALL_OPTIONS: readonly OptionName[] = ["execCgi", "followSymLinks", "includes", "indexes"];
const EVERY_OPTION: readonly OptionName[] = [...ALL_OPTIONS, "multiViews", "symLinksIfOwnerMatch"];

const OPTIONS: Readonly<Record<string, readonly OptionName[]>> = {
  All: ALL_OPTIONS,
  ExecCGI: ["execCgi"],
  FollowSymLinks: ["followSymLinks"],
  Includes: ["includes"],
  IncludesNOEXEC: ["includes"],
  Indexes: ["indexes"],
  MultiViews: ["multiViews"],
  None: [],
  RunScripts: ["multiViews", "execCgi"],
  SymLinksIfOwnerMatch: ["symLinksIfOwnerMatch"],
};

function lowerOptions(directive: Directive, { scope, run, fileOptions, report }: Place): void {
  const set = (names: readonly OptionName[], isOn: boolean): void => {
    for (const name of names) {
      fileOptions.set(name, isOn);
      if (isOn) run.enabledOptions.add(name);
      (scope.settings.options ??= {})[name] = stated(isOn, directive);
    }
  };
  const isSigned = ({ value }: Argument): boolean => /^[+-]/.test(value);
  const first = argumentAt(directive, 0);
  if (!isSigned(first)) set(EVERY_OPTION, false);
  for (const argument of directive.args) {
    const word = { ...argument, value: argument.value.slice(Number(isSigned(argument))) };
    set(readKeyword(word, OPTIONS, "an option", report) ?? [], !argument.value.startsWith("-"));
  }
  const uniform = directive.args.slice(Number(/^(?:all|none)$/i.test(first.value)));
  if (uniform.some(isSigned) && !uniform.every(isSigned)) {
    const remedy = 'Give every option a "+" or "-", or none.';
    report(
      lowerDiagnostics["rejected-by-apache"](directive.span, "a mix of signed and unsigned options", remedy),
    );
  }
}

function documentKindOf(source: string): "path" | "url" | "text" {
  if (source.includes(" ")) return "text";
  if (source.startsWith("/")) return "path";
  return isUrl(source) ? "url" : "text";
}

function lowerErrorDocument(directive: Directive, { scope, report }: Place): void {
  const status = readStatus(argumentAt(directive, 0), report);
  if (status === undefined) return;
  const { value: source, span } = argumentAt(directive, 1);
  const kind = documentKindOf(source);
  if (kind === "url" && status === 401) {
    report(
      lowerDiagnostics["directive-harmless"](
        span,
        "ErrorDocument 401",
        "Apache ignores a URL for this status.",
      ),
    );
    return;
  }
  const documents = (scope.settings.errorDocuments ??= new Map<number, Stated<ErrorDocument>>());
  if (source.toLowerCase() === "default") {
    documents.set(status, stated({ kind: "default" }, directive));
    return;
  }
  const value = lowerStringExpression(source, { span, report, fallback: "directive" });
  if (value) documents.set(status, stated({ kind, value }, directive));
}

/** Which of the two directives chose the scope's handler, here or further out. SetHandler outranks ForceType. */
interface HandlerSource {
  bySetHandler: boolean;
  byType: boolean;
}

const handlerSourceOf: (place: Place) => HandlerSource = defineDraft(({ outer }) =>
  outer ? { ...handlerSourceOf(outer) } : { bySetHandler: false, byType: false },
);

function lowerSetHandler(directive: Directive, place: Place): void {
  const handler = readHandler(argumentAt(directive, 0), place);
  place.scope.settings.handler = stated(handler, directive);
  handlerSourceOf(place).bySetHandler = handler.kind !== "none";
}

/** A plain type takes the place of an inherited one that ran files, but `.php` keeps the stock handler. */
function stopRunningByType(directive: Directive, { scope }: Place): void {
  const settings = { handler: stated({ kind: "none" } as const, directive) };
  if (["accessFile", "directory", "server"].includes(scope.selector.kind))
    Object.assign(scope.settings, settings);
  else {
    const condition = not({ ...matches(fact("fileName"), regex(PHP_FILE_NAME)), span: directive.span });
    scope.children.push({
      selector: { kind: "if", condition },
      origin: originOf(directive),
      settings,
      children: [],
    });
  }
}

function lowerForceType(directive: Directive, place: Place): void {
  const argument = argumentAt(directive, 0);
  const type = argument.value.toLowerCase();
  const { settings } = place.scope;
  const source = handlerSourceOf(place);
  const runs = isHandlerType(type);
  if (!runs) settings.forceType = stated(type === "none" ? null : type, directive);
  if (!source.bySetHandler) {
    if (runs) settings.handler = stated(readHandler(argument, place), directive);
    else if (source.byType) stopRunningByType(directive, place);
  }
  source.byType = runs;
}

function lowerDefaultCharset(directive: Directive, { scope }: Place): void {
  const { value } = argumentAt(directive, 0);
  const word = value.toLowerCase();
  scope.settings.defaultCharset = stated(
    word === "off" ? null : word === "on" ? "iso-8859-1" : value,
    directive,
  );
}

function lowerAcceptPathInfo(directive: Directive, { scope, report }: Place): void {
  const keywords = { On: "on", Off: "off", Default: "default" } as const;
  const value = readKeyword(argumentAt(directive, 0), keywords, "On, Off or Default", report);
  if (value) scope.settings.acceptPathInfo = stated(value, directive);
}

function lowerBodyLimit(directive: Directive, { scope, report }: Place): void {
  const { value, span } = argumentAt(directive, 0);
  if (/^\d+$/.test(value)) scope.settings.bodyLimit = stated(Number(value), directive);
  else report(lowerDiagnostics["argument-invalid"](span, value, "a number of bytes"));
}

function lowerFileEtag(directive: Directive, { scope }: Place): void {
  const isOff = directive.args.some(({ value }) => /^(?:none|-all)$/i.test(value));
  scope.settings.sendsEtag = stated(!isOff, directive);
}

export const coreDirectives: DirectiveTable = {
  AcceptPathInfo: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary: "Whether a URL may go on after a file's name.",
    lower: lowerAcceptPathInfo,
  },
  AddDefaultCharset: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary: "The charset of plain text and HTML that has none.",
    lower: lowerDefaultCharset,
  },
  ErrorDocument: {
    contexts: ANYWHERE,
    args: [2, 2],
    summary: "A path, URL or text to answer an error with.",
    lower: lowerErrorDocument,
  },
  FileETag: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "Whether files get an `ETag`. Its form is the target's own.",
    lower: lowerFileEtag,
  },
  ForceType: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary: "One media type for all files; a PHP type runs them.",
    lower: lowerForceType,
  },
  LimitRequestBody: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary: "The largest request body, in bytes.",
    lower: lowerBodyLimit,
  },
  Options: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    wordsAreChecked: true,
    summary: "Folder listings, MultiViews and symbolic links.",
    lower: lowerOptions,
  },
  SetHandler: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary:
      "Runs files as PHP, or serves them as they are. Files of other code-running handlers are refused.",
    lower: lowerSetHandler,
  },
  SetOutputFilter: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary: "Compresses, or substitutes in, every response.",
    lower: (directive, place) => {
      lowerOutputFilters(argumentAt(directive, 0), ["*"], directive, place);
    },
  },
};
