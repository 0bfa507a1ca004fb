import {
  startOfInput,
  valueKey,
  variable,
  type Host,
  type Prover,
  type Span,
  type TargetContext,
  type Text,
  type Setting,
  type Condition,
  type Part,
} from "../../../src/built-in.js";
import { stockTypes } from "../responses/stock-types.js";
import { withinReach } from "../rules/doubts.js";
import type { Node, Word } from "./tree.js";

/** One of NGINX's own variables, or one that the builder set, as a part of the Flow's texts. */
export const native = (name: string): Text => variable(`$${name}`);

/** The prefix of the internal locations through which a request is handed on. */
export const INTERNAL = "/.a2n/";

function shortHash(identity: string, length: number): string {
  let hash = 0x811c9dc5;
  for (const character of identity) hash = Math.imul(hash ^ (character.codePointAt(0) ?? 0), 0x01000193);
  return ((hash >>> 0) % 36 ** length).toString(36).padStart(length, "0");
}

/** One thing that a location may set for itself. The last case stands in the server block. */
export interface LocationSetting {
  readonly cases: Setting<readonly Node[]>;
  readonly forScripts: boolean;
  /** Whether a host that serves no file can do without it. */
  readonly isForFiles?: boolean;
  /** What NGINX does when nothing is said. */
  readonly stock?: readonly Node[];
}

/** Where a value is used. */
export interface Use {
  /** Takes the assignments that must run before it. */
  readonly before: Node[];
  /** Whether it is read among the steps, and so may be read again after a rewrite. */
  readonly inSteps: boolean;
  /** How many `if` flags are in use around it. */
  readonly depth: number;
}

type Conditional = (
  builder: Builder,
  when: Condition,
  reads: readonly Part[],
  body: Node[],
  use: Use,
) => Node[];

const LONGEST_NAME = 32;

/** What the parts of one server block share while they are built. */
export class Builder {
  readonly host: Host;
  /** What must stand outside the server block. */
  readonly http: Node[];
  /** Internal and named locations. */
  readonly helpers: Node[];
  /** Assignments for values that are read after the steps, where no `map` can give them. */
  readonly late: Node[];
  /** The line to blame for what is being built. */
  span: Span;
  /** What `include mime.types` brings. */
  typeFile: ReadonlyMap<string, string>;
  readonly #suffix: string;
  readonly #counts: Map<string, number>;
  readonly #made: Map<string, string>;
  /** The socket for a script, where that depends on the request. */
  phpPool: Word | undefined;

  constructor(
    given: Host,
    readonly context: TargetContext,
    readonly prover: Prover,
    /** Writes an `if`. A value may need one, and an `if` needs values, so it is handed in. */
    readonly conditional: Conditional,
    /** For one folder of a large tree: the builder of the server that it stands in. */
    readonly server?: Builder,
    /** For what one alias serves: the builder of the whole host, to whose lists this one adds. */
    readonly whole?: Builder,
  ) {
    const host = (this.host = whole ? given : withinReach(given, context, prover));
    const outer = whole ?? server;
    this.http = whole?.http ?? [];
    this.helpers = whole?.helpers ?? [];
    this.late = whole?.late ?? [];
    this.#made = whole ? whole.#made : new Map<string, string>();
    this.#counts = outer ? outer.#counts : new Map<string, number>();
    const { names, listeners, origin } = host.server;
    // A whole server may have a thousand hosts, which must all differ.
    this.#suffix = whole
      ? whole.#suffix
      : shortHash(valueKey([host.documentRoot, context.options.base, names, listeners]), origin ? 6 : 4);
    this.typeFile = outer?.typeFile ?? stockTypes;
    this.span = startOfInput(context);
  }

  forFolder(host: Host, prover: Prover): Builder {
    return new Builder(host, this.context, prover, this.conditional, this);
  }

  forMount(host: Host): Builder {
    return new Builder(host, this.context, this.prover, this.conditional, undefined, this);
  }

  get hasMaps(): boolean {
    return this.context.options.layout !== "snippet";
  }

  /** A name that says `meaning` and is new in this server. */
  fresh(meaning: string): string {
    const stem =
      meaning
        .toLowerCase()
        .replace(/[^a-z\d]+/g, "_")
        .replace(/^_|_$/g, "")
        .slice(0, LONGEST_NAME) || "value";
    const count = (this.#counts.get(stem) ?? 0) + 1;
    this.#counts.set(stem, count);
    if (count === 1) return stem;
    const name = `${stem}_${count}`;
    if (this.#counts.has(name)) return this.fresh(stem);
    this.#counts.set(name, 1);
    return name;
  }

  /** The names of maps, geos and upstreams are shared by all sites, so each site marks its own. */
  global(meaning: string): string {
    return `${this.fresh(meaning.replace(/^(?=\d|(?:http|arg|cookie|sent|upstream)[_-])/i, "the_"))}_${this.#suffix}`;
  }

  /** Makes a named thing the first time that it is asked for. */
  once(key: string, make: () => string): string {
    const name = this.#made.get(key) ?? make();
    this.#made.set(key, name);
    return name;
  }

  /** NGINX's name for a variable of the Flow. */
  variableName(name: string): string {
    if (name.startsWith("$")) return name.slice(1);
    if (this.server) return this.server.variableName(name);
    return this.once(`variable ${name}`, () => this.fresh(name.startsWith(":") ? name : `env_${name}`));
  }
}
