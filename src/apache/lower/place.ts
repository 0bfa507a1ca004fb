import type { Report, Span } from "../../diagnostics/diagnostic.js";
import { ALWAYS, not, type Condition, type Origin } from "../../flow/condition.js";
import type { TlsFact } from "../../flow/text.js";
import type { ConfigTree } from "../load/config-tree.js";
import type { Directive } from "../parse/syntax-tree.js";
import type { Requirement } from "../site/access.js";
import type { Scope, Selector, Stated } from "../site/site.js";
import type { HostDraft } from "./server/host-draft.js";

export type Context = "server" | "virtualHost" | "directory" | "accessFile";

/** The `<RequireAll>`, `<RequireAny>` or `<RequireNone>` that is being filled. */
export interface RequirementGroup {
  readonly kind: "all" | "any";
  /** Whether a match in here leads to a refusal. */
  readonly refuses: boolean;
  readonly members: Requirement[];
}

/** What lasts for one call of `lower`. */
export interface Run {
  readonly tree: ConfigTree;
  /** Whether Apache has a module for CGI programs, and the target a way to run them. */
  readonly runsCgi: boolean;
  /** Whether Apache has mod_status, and the target a status page of its own. */
  readonly showsStatus: boolean;
  /** Those that the target can tell. */
  readonly tlsFacts: readonly TlsFact[];
  /** Whether the target can run server-side includes. */
  readonly runsIncludes: boolean;
  /** Work that depends on lines further down. It is done in order, once every file has been read. */
  readonly afterwards: (() => void)[];
  /** Lower-case names of the environment variables that some directive sets. */
  readonly assignedVariables: Set<string>;
  /** The options that some `Options` line turns on. */
  readonly enabledOptions: Set<string>;
  /** Handed to the sections, since importing it would make a cycle through the directive table. */
  readonly lowerDirectives: (directives: readonly Directive[], place: Place) => void;
}

/** Where a directive stands. */
export interface Place {
  readonly run: Run;
  readonly report: Report;
  readonly context: Context;
  readonly host: HostDraft;
  readonly scope: Scope;
  /** The place of the enclosing scope or the nearest `.htaccess` above; for a virtual host, the main server's. */
  readonly outer?: Place | undefined;
  /** What `Options` has said anywhere in this `.htaccess` file or outermost section, last word winning. */
  readonly fileOptions: Map<string, boolean>;
  /** The test of the enclosing `<Limit>` sections. */
  readonly methods: Condition;
  readonly requirementGroup?: RequirementGroup | undefined;
  /** The modules' working state for this scope; see `defineDraft`. */
  readonly drafts: Map<unknown, unknown>;
}

/** Gives a module its own working state in each scope, made on first use. */
export function defineDraft<Draft>(create: (place: Place) => Draft): (place: Place) => Draft {
  return (place) => {
    if (!place.drafts.has(create)) place.drafts.set(create, create(place));
    return place.drafts.get(create) as Draft;
  };
}

export const originOf = ({ span, comments }: Directive): Origin => ({ span, comments });

export const stated = <Value>(value: Value, directive: Directive): Stated<Value> => ({
  value,
  origin: originOf(directive),
});

export const statedAccess = <Value>(value: Value, first: Directive): Stated<Value> => ({
  value,
  origin: { ...originOf(first), isAccess: true },
});

/** Marks the tests, since the plan turns them round to ask who is refused. */
export function fromAccessLine(condition: Condition, isNegated = false): Condition {
  if ("of" in condition)
    return { ...condition, of: condition.of.map((part) => fromAccessLine(part, isNegated)) };
  if (condition.kind === "not") return not(fromAccessLine(condition.test, !isNegated));
  return condition.kind === "constant"
    ? condition
    : { ...condition, accessLine: isNegated ? "negated" : "plain" };
}

/** Whether a directive stands outside every section but `<VirtualHost>`. */
export const isServerWide = ({ context }: Place): boolean =>
  context === "server" || context === "virtualHost";

/** Whether an option is on where a directive acts. Undefined when that is decided further out. */
export const optionAt = (place: Place, name: string): boolean | undefined =>
  isServerWide(place) ? place.run.enabledOptions.has(name) : place.fileOptions.get(name);

/** The place at the top of a file or a host. */
export const openPlace = (
  selector: Selector,
  span: Span,
  { run, report, context, host, outer }: Pick<Place, "run" | "report" | "context" | "host" | "outer">,
): Place => ({
  run,
  report,
  context,
  host,
  outer,
  scope: { selector, origin: { span, comments: [] }, settings: {}, children: [] },
  fileOptions: new Map(),
  methods: ALWAYS,
  drafts: new Map(),
});

/** Lowers what a section holds into a new scope, which the caller then attaches. */
export function lowerScope(section: Directive, selector: Selector, outer: Place): Scope {
  const scope: Scope = { selector, origin: originOf(section), settings: {}, children: [] };
  const entered: Partial<Place> = isServerWide(outer) ? { context: "directory", fileOptions: new Map() } : {};
  const place = {
    ...outer,
    ...entered,
    scope,
    outer,
    methods: ALWAYS,
    requirementGroup: undefined,
    drafts: new Map(),
  };
  outer.run.lowerDirectives(section.children ?? [], place);
  return scope;
}
