import type { Report, Span } from "../../../diagnostics/diagnostic.js";
import { conditionalSectionOf } from "../../parse/conditional-sections.js";
import { directiveFits } from "../../parse/limits.js";
import { parseConfig } from "../../parse/parse.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { checkLine } from "../check-line.js";
import type { HostExtent, LineRange } from "../config-tree.js";
import { loadDiagnostics } from "../diagnostics.js";
import { expandDefines } from "../expand-defines.js";
import { attempt, FileSystemError, MissingFileError } from "../file-system.js";
import { findIncludes } from "./find-includes.js";
import { fillIn, isVirtualHost, parametersOf, substituter } from "./macros.js";
import { inPlaceOf } from "../resolve-directives.js";
import type { StartingHost } from "./starting-host.js";
import { stockInclude } from "./stock-includes.js";
import { testCondition } from "../test-condition.js";

/** Apache's limit for includes. Sections and macros count too, as later stages walk the tree by recursion. */
const MAX_DEPTH = 128;
const MAX_DIRECTIVES = 500_000;
const MAX_INCLUDES = 50_000;
const MAX_CHARACTERS = 50_000_000;

interface Form {
  readonly usage: string;
  readonly args: readonly [least: number, most: number];
}

/** The directives that act while the config is read. */
const FORMS: ReadonlyMap<string, Form> = new Map<string, Form>([
  ["include", { usage: "Include PATH", args: [1, 1] }],
  ["includeoptional", { usage: "IncludeOptional PATH", args: [1, 1] }],
  ["serverroot", { usage: "ServerRoot FOLDER", args: [1, 1] }],
  ["define", { usage: "Define NAME [VALUE]", args: [1, 2] }],
  ["undefine", { usage: "UnDefine NAME", args: [1, 1] }],
  ["loadmodule", { usage: "LoadModule NAME FILE", args: [2, 2] }],
  ["<macro>", { usage: "<Macro NAME [$PARAMETER…]>", args: [1, Infinity] }],
  ["use", { usage: "Use NAME [VALUE…]", args: [1, Infinity] }],
  ["undefmacro", { usage: "UndefMacro NAME", args: [1, 1] }],
  ["macroignorebadnesting", { usage: "MacroIgnoreBadNesting", args: [0, 0] }],
  ["macroignoreemptyargs", { usage: "MacroIgnoreEmptyArgs", args: [0, 0] }],
  ["error", { usage: "Error MESSAGE", args: [1, Infinity] }],
  ["warning", { usage: "Warning MESSAGE", args: [1, Infinity] }],
]);

const keyOf = ({ name, children }: Directive): string => (children ? `<${name}>` : name).toLowerCase();

const rangeOf = ({ span, lastLine = Infinity }: Directive): LineRange => ({
  file: span.file,
  first: span.line,
  last: lastLine,
});

/** Reads a server's config from top to bottom as Apache does at start-up, where each line can change those after it. */
export class ServerReader {
  readonly sources = new Map<string, string>();
  readonly hosts: HostExtent[] = [];
  /** Each `line:file`. */
  readonly #mainLines = new Set<string>();
  readonly #host: StartingHost;
  readonly #report: Report;
  readonly #macros = new Map<string, Directive>();
  /** Many hosts include the same few files. */
  readonly #filesRead = new Map<string, { readonly text: string; readonly realPath: string }>();
  readonly #openMacros: Directive[] = [];
  readonly #openFiles: { readonly name: string; readonly identity: string }[] = [];
  /** Those of the `<VirtualHost>` that is being read. */
  #ranges: LineRange[] | undefined;
  #depth = 0;
  #directiveCount = 0;
  #includeCount = 0;
  #characterCount = 0;
  #hasRunAway = false;

  constructor(host: StartingHost, report: Report) {
    this.#host = host;
    this.#report = report;
  }

  isMainLine(file: string, line: number): boolean {
    return this.#mainLines.has(`${String(line)}:${file}`);
  }

  readText(text: string, name: string): Directive[] {
    this.sources.set(name, text);
    this.#ranges?.push({ file: name, first: 1, last: Infinity });
    return this.#read(parseConfig(text, name, this.#report));
  }

  /** `name` is what spans call it, and `from` is the `Include`, if there is one. */
  readFile(path: string, name: string, from: Span): Directive[] {
    const { files } = this.#host.place;
    const file =
      this.#filesRead.get(path) ??
      attempt(() => ({ text: files.readFile(path), realPath: files.realPath(path) }));
    if (file instanceof FileSystemError) {
      this.#report(
        this.#depth === 0
          ? loadDiagnostics["input-unreadable"](from, file.message)
          : loadDiagnostics["include-unreadable"](from, path, file.message),
      );
      return [];
    }

    this.#filesRead.set(path, file);
    this.#includeCount++;

    // A file may include itself and still end, if it has defined something in between.
    const identity = JSON.stringify([
      this.#host.place.nameOf(file.realPath),
      ...this.#host.defines,
      this.#host.modules.size,
    ]);
    const first = this.#openFiles.findIndex((open) => open.identity === identity);
    if (first >= 0) {
      const chain = [...this.#openFiles.slice(first).map((open) => open.name), name];
      this.#report(loadDiagnostics["include-loops"](from, chain));
      return [];
    }
    this.#openFiles.push({ name, identity });
    this.#characterCount += file.text.length;
    const directives = this.readText(file.text, name);
    this.#openFiles.pop();
    return directives;
  }

  #read(directives: readonly Directive[]): Directive[] {
    this.#depth++;
    const result = directives.flatMap((directive) =>
      this.#mayGoOn(directive) ? this.#readOne(directive) : [],
    );
    this.#depth--;
    return this.#hasRunAway ? [] : result;
  }

  #mayGoOn({ span, rawArgs }: Directive): boolean {
    if (this.#hasRunAway) return false;
    this.#characterCount += rawArgs.value.length;
    if (
      this.#depth <= MAX_DEPTH &&
      ++this.#directiveCount <= MAX_DIRECTIVES &&
      this.#includeCount <= MAX_INCLUDES &&
      this.#characterCount <= MAX_CHARACTERS
    )
      return true;
    this.#hasRunAway = true;
    // The rest of the config goes unread, so this is no single site's error.
    this.#markAsMain(span);
    this.#report(loadDiagnostics["expansion-runaway"](span));
    return false;
  }

  #markAsMain({ file, line }: Span): void {
    this.#mainLines.add(`${String(line)}:${file}`);
  }

  #readOne(written: Directive): Directive[] {
    // A macro's parameters may look like variables.
    const directive =
      keyOf(written) === "<macro>" ? written : expandDefines(written, this.#host, this.#report);
    if (!directive || (directive !== written && !this.#mayGoOn(directive))) return [];
    if (!directiveFits(directive, this.#report)) return [];
    const { name, span, children } = directive;
    checkLine(directive, this.#host, this.#report);

    const form = FORMS.get(keyOf(directive));
    if (form) return this.#obey(directive, form);
    const kind = children && conditionalSectionOf(name);
    if (kind)
      return testCondition(kind, directive, this.#host, this.#report)
        ? inPlaceOf(directive, this.#read(children))
        : [];

    if (!this.#ranges && isVirtualHost(directive)) return [this.#readVirtualHost(directive)];
    if (!this.#ranges) this.#markAsMain(span);
    return [children ? { ...directive, children: this.#read(children) } : directive];
  }

  #readVirtualHost(written: Directive): Directive {
    const ranges = [written, ...this.#openMacros].map(rangeOf);
    this.#ranges = ranges;
    const section = { ...written, children: this.#read(written.children ?? []) };
    this.#ranges = undefined;
    this.hosts.push({ section, ranges });
    return section;
  }

  #obey(directive: Directive, { usage, args: [least, most] }: Form): Directive[] {
    const { span } = directive;
    const words = directive.args.map(({ value }) => value);
    const [first = "", second] = words;
    const key = keyOf(directive);
    const hasEmptyName = (key === "<macro>" ? words : words.slice(0, 1)).includes("");
    if (
      words.length < least ||
      words.length > most ||
      hasEmptyName ||
      (key === "define" && first.includes(":"))
    ) {
      this.#report(loadDiagnostics["load-directive-invalid"](span, usage));
      return [];
    }

    const { place } = this.#host;
    switch (key) {
      case "include":
      case "includeoptional":
        return this.#include(place.resolve(first), key !== "include", directive);
      case "use":
        return inPlaceOf(directive, this.#use(first, words.slice(1), span));
      case "serverroot":
        place.setServerRoot(first);
        this.#filesRead.clear();
        break;
      case "define":
        this.#host.define(first, second);
        break;
      case "undefine":
        this.#host.undefine(first);
        break;
      case "loadmodule":
        this.#host.loadModule(first);
        break;
      case "<macro>":
        this.#macros.set(first.toLowerCase(), directive);
        break;
      case "undefmacro":
        if (!this.#macros.delete(first.toLowerCase()) && !this.#host.skipsMissing)
          this.#report(loadDiagnostics["macro-undefined"](span, first));
        break;
      case "error":
      case "warning":
        this.#report(loadDiagnostics[`config-${key}`](span, words.join(" ")));
    }
    return [];
  }

  #include(pattern: string, isOptional: boolean, directive: Directive): Directive[] {
    const { place } = this.#host;
    const { span } = directive;
    const stock = isOptional ? undefined : stockInclude(pattern, span);
    if (stock && attempt(() => place.files.readFile(pattern)) instanceof MissingFileError) {
      this.#report(loadDiagnostics["include-assumed"](span, pattern, stock.effect));
      return this.#read(stock.directives);
    }
    const ifMissing = isOptional ? "optional" : this.#host.skipsMissing ? "skip" : "fail";
    const paths = this.#filesRead.has(pattern)
      ? [pattern]
      : findIncludes(pattern, ifMissing, span, place.files, this.#report);
    return paths.flatMap((path) =>
      this.#mayGoOn(directive) ? this.readFile(path, place.nameOf(path), span) : [],
    );
  }

  #use(name: string, values: readonly string[], span: Span): Directive[] {
    const macro = this.#macros.get(name.toLowerCase());
    if (!macro && this.#host.skipsMissing) {
      this.#report(loadDiagnostics["missing-skipped"](span, `The macro ${name}`));
      return [];
    }
    if (!macro || this.#openMacros.includes(macro)) {
      this.#report(loadDiagnostics[macro ? "macro-recursive" : "macro-undefined"](span, name));
      return [];
    }
    const parameters = parametersOf(macro);
    if (values.length !== parameters.length) {
      this.#report(loadDiagnostics["load-directive-invalid"](span, ["Use", name, ...parameters].join(" ")));
      return [];
    }
    this.#ranges?.push(rangeOf(macro));
    this.#openMacros.push(macro);
    const directives = this.#read(fillIn(macro.children ?? [], substituter(macro, values), span));
    this.#openMacros.pop();
    return directives;
  }
}
