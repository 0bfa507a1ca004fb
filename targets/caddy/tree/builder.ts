import {
  readByHost,
  startOfInput,
  variable,
  type Host,
  type Part,
  type Prover,
  type Span,
  type Step,
  type TargetContext,
  type Text,
  type Condition,
} from "../../../src/built-in.js";
import { caddyDiagnostics } from "../diagnostics.js";
import type { Node } from "./tree.js";

/** One of Caddy's placeholders, as a part of the Flow's texts. */
export const native = (placeholder: string): Text => variable(`$${placeholder}`);

/** Empty while a pass runs; then `again` or `serve`. */
export const NEXT = ":next";

/** The path of the last rewrite, if there was one. */
export const LAST_PATH = ":last_path";

/** Where nodes are being written: what must run first, and the placeholder for each capture in reach. */
export interface Scope {
  readonly before: Node[];
  readonly captures: ReadonlyMap<string, string>;
}

export const newScope = (captures: Scope["captures"] = new Map()): Scope => ({ before: [], captures });

type Conditional = (
  builder: Builder,
  when: Condition,
  reads: readonly Part[],
  body: (scope: Scope) => Node[],
  outer: Scope,
  stem: string,
) => Node[];

/** What the parts of one site share while they are built. */
export class Builder {
  readonly snippets: Node[] = [];
  /** Maps that hold for the whole request. They are lazy, so declaring them first costs nothing. */
  readonly maps: Node[] = [];
  /** Each must be given a value before it is read. */
  readonly variables = new Set<string>();
  /** The line to blame for what is being built. */
  span: Span;
  /** Whether the steps begin by walking the disk, as Apache does. */
  walks = false;
  /** Whether each rewrite notes its path, for the errors that go by it. */
  notesPath = false;
  /** The steps to run again after an index page or a fallback is found, in place of a round. */
  afterLookup: readonly Step[] = [];
  /** The facts that the host reads. */
  readonly reads: readonly Part[];
  readonly #counts = new Map<string, number>();
  readonly #made = new Map<string, string>();

  constructor(
    readonly host: Host,
    readonly context: TargetContext,
    readonly prover: Prover,
    readonly name: string,
    /** Writes a matcher. A value may need one, and a matcher needs values, so it is handed in. */
    readonly conditional: Conditional,
  ) {
    this.reads = readByHost(host).filter(({ kind }) => kind === "fact");
    this.span = host.server.origin?.span ?? startOfInput(context);
  }

  /** A name that says `meaning` and is new in this site. */
  fresh(meaning: string): string {
    const stem =
      meaning
        .toLowerCase()
        .replace(/[^a-z\d]+/g, "_")
        .replace(/^[_\d]+|_$/g, "")
        .slice(0, 32) || "value";
    let name = stem;
    let count = this.#counts.get(stem) ?? 1;
    while (this.#counts.has(name)) name = `${stem}_${++count}`;
    this.#counts.set(name, 1).set(stem, count);
    return name;
  }

  /** Makes a named thing the first time that it is asked for. */
  once(key: string, make: () => string): string {
    const name = this.#made.get(key) ?? make();
    this.#made.set(key, name);
    return name;
  }

  /** Caddy's name for a variable of the Flow. */
  variableName(name: string): string {
    // `root` is a variable of Caddy's own.
    const own = this.once(`variable ${name}`, () =>
      this.fresh(name.startsWith(":") ? name.replace(/^:root$/, "the_root") : `env_${name}`),
    );
    this.variables.add(own);
    return own;
  }

  leaveOut(what: string, span = this.span): void {
    this.context.report(caddyDiagnostics["caddy-feature-unsupported"](span, what));
  }
}
