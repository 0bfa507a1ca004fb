import {
  allOf,
  bindsCaptures,
  conjuncts,
  disjuncts,
  findsMatch,
  groupsIn,
  isEmpty,
  isFact,
  isNever,
  isSet,
  isStable,
  not,
  printRe2,
  readByCondition,
  testsOf,
  type Condition,
  type Part,
  type Test,
} from "../../../src/built-in.js";
import { native, newScope, type Builder, type Scope } from "../tree/builder.js";
import { defineMatcher, headerOf, matcherLines, patternWord } from "./matchers.js";
import { at, block, directive, raw, value, type Directive, type Node } from "../tree/tree.js";
import { mapSource, setVariable } from "./values.js";

export type Body = (scope: Scope) => Node[];

/** These need `*` before a first argument that could be taken for a path. */
const NEEDS_MATCHER = new Set<unknown>(["rewrite", "redir", "root"]);
const TAKES_MATCHER = new Set<unknown>([
  "error",
  "respond",
  "header",
  "request_header",
  "vars",
  "reverse_proxy",
  "php_fastcgi",
  "file_server",
  "basicauth",
  "basic_auth",
  "request_body",
  "uri",
]);

function under(matcher: string, nodes: readonly Node[]): Node {
  const [only] = nodes;
  if (only?.kind === "directive" && nodes.length === 1) {
    const [name, ...args] = only.words;
    if (name && NEEDS_MATCHER.has(name)) return { ...only, words: [name, matcher, ...args.slice(1)] };
    if (name && TAKES_MATCHER.has(name)) return { ...only, words: [name, matcher, ...args] };
  }
  return block(["route", matcher], nodes);
}

interface Stage {
  readonly scope: Scope;
  readonly captures: Map<string, string>;
  readonly lines: Directive[];
  readonly taken: Set<unknown>;
  readonly plain: Condition[];
}

/** Makes a test keep its captures. Only the path and headers have a matcher for that; other texts need a map. */
function bind(
  builder: Builder,
  test: Test & { kind: "matches" },
  groups: readonly number[],
  stage: Stage,
  stem: string,
): void {
  const { source, numberOf } = printRe2(test.pattern);
  const number = (group: number): number | undefined => (group === 0 ? 0 : numberOf.get(group));
  const present = groups.filter((group) => number(group) !== undefined);
  const header = findsMatch(test.pattern, "") ? undefined : headerOf(test.subject);
  const kind = isFact(test.subject, "path") ? "path_regexp" : header && "header_regexp";
  const name = builder.fresh(`${stem}_match`);
  if (kind && !stage.taken.has(kind)) {
    stage.taken.add(kind);
    stage.lines.push(directive(kind, name, ...(header ? [header] : []), patternWord(test)));
    for (const group of present) stage.captures.set(`${test.binds}.${group}`, `re.${name}.${number(group)}`);
    return;
  }
  const outputs = [name, ...present.map((group) => `${name}_${group}`)];
  const rows = [
    directive(raw(`~${source || "^"}`), "yes", ...present.map((group) => raw(`\${${number(group)}}`))),
    directive("default", ...outputs.map(() => "")),
  ];
  const { before } = stage.scope;
  before.push(
    block(
      [
        "map",
        ...mapSource(builder, test.subject, stage.scope),
        ...outputs.map((output) => value(at(output))),
      ],
      rows,
    ),
  );
  // A map is read afresh each time, and a rewrite may change what it looks at.
  const isFrozen = !isStable(test);
  if (isFrozen) for (const output of outputs.slice(1)) before.push(setVariable(output, [at(output)]));
  for (const group of present)
    stage.captures.set(`${test.binds}.${group}`, `${isFrozen ? "vars." : ""}${name}_${group}`);
  if (stage.taken.has("vars")) stage.plain.push(isSet(native(name)));
  else stage.lines.push(directive("vars", value(at(name)), "yes"));
  stage.taken.add("vars");
}

/** Where one of several tests gives the captures, each in turn puts them in variables, the first last. */
function bindAlternatives(
  builder: Builder,
  options: readonly Condition[],
  reads: readonly Part[],
  stage: Stage,
  stem: string,
): void {
  const name = builder.fresh(`${stem}_any`);
  const binds = new Set(
    options
      .flatMap(testsOf)
      .flatMap((test) => (test.kind === "matches" && test.binds !== undefined ? [test.binds] : [])),
  );
  const kept = [...binds].flatMap((match) =>
    [...groupsIn(reads, match)].map((group) => ({
      key: `${match}.${group}`,
      variable: builder.fresh(`${name}_${group}`),
    })),
  );
  const copy = (from: Scope): Node[] =>
    kept.map(({ key, variable }) =>
      setVariable(variable, from.captures.has(key) ? [at(from.captures.get(key) ?? "")] : []),
    );
  stage.scope.before.push(setVariable(name, []), ...copy(stage.scope));
  for (const option of options.toReversed()) {
    stage.scope.before.push(
      ...buildConditional(
        builder,
        option,
        reads,
        (inner) => [setVariable(name, ["yes"]), ...copy(inner)],
        stage.scope,
        stem,
      ),
    );
  }
  for (const { key, variable } of kept) stage.captures.set(key, `vars.${variable}`);
  stage.plain.push(isSet(native(`vars.${name}`)));
}

/** A `not` keeps no captures, so a negated chain of tests is run as it stands, into a flag. */
function ruleOut(builder: Builder, chain: Condition, stage: Stage, stem: string): void {
  const name = builder.fresh(`${stem}_ruled_out`);
  stage.scope.before.push(
    setVariable(name, []),
    ...buildConditional(builder, chain, [], () => [setVariable(name, ["yes"])], stage.scope, stem),
  );
  stage.plain.push(isEmpty(native(`vars.${name}`)));
}

/**
 * Runs `body` when the condition holds. The matchers of one set run in no fixed order, so a test that reads a
 * capture goes in a route inside the one that makes it. `also` are further matchers that must hold.
 */
export function buildConditional(
  builder: Builder,
  when: Condition,
  bodyReads: readonly Part[],
  body: Body,
  outer: Scope,
  stem: string,
  also: readonly Directive[] = [],
): Node[] {
  if (isNever(when)) return [];
  const parts = conjuncts(when);
  if (parts.length + also.length === 0) {
    const scope = newScope(outer.captures);
    const nodes = body(scope);
    return [...scope.before, ...nodes];
  }
  const reads = [...bodyReads, ...readByCondition(when)];
  const stage: Stage = {
    scope: newScope(outer.captures),
    captures: new Map(outer.captures),
    lines: [],
    taken: new Set(also.map(({ words }) => words[0])),
    plain: [],
  };
  const bound = new Set<string | undefined>();
  const later: Condition[] = [];
  for (const part of parts) {
    const binders = testsOf(part).flatMap((test) =>
      test.kind === "matches" && test.binds !== undefined && groupsIn(reads, test.binds).size > 0
        ? [test.binds]
        : [],
    );
    const waits =
      readByCondition(part).some((read) => read.kind === "capture" && bound.has(read.match)) ||
      binders.some((name) => bound.has(name));
    for (const name of binders) bound.add(name);
    if (waits || (binders.length > 0 && later.length > 0)) later.push(part);
    else if (
      binders.length > 0 &&
      part.kind === "any" &&
      part.of.some((option) => option.kind === "not" && bindsCaptures(option))
    ) {
      ruleOut(builder, not(part), stage, stem);
    } else if (binders.length === 0 || part.kind === "not") stage.plain.push(withoutBinding(part));
    else if (part.kind === "matches")
      bind(builder, part, [...groupsIn(reads, part.binds ?? "")], stage, stem);
    else bindAlternatives(builder, disjuncts(part), reads, stage, stem);
  }
  const lines = [
    ...stage.lines,
    ...matcherLines(builder, allOf(stage.plain), stage.scope, stage.taken),
    ...also,
  ];
  const inner = buildConditional(builder, allOf(later), bodyReads, body, newScope(stage.captures), stem);
  if (inner.length === 0) return [];
  const name = builder.fresh(stem);
  return [...stage.scope.before, defineMatcher(name, lines), under(`@${name}`, inner)];
}

const withoutBinding = (when: Condition): Condition =>
  bindsCaptures(when) && conjuncts(when).every((part) => part.kind === "matches")
    ? allOf(conjuncts(when).map((part) => ({ ...part, binds: undefined })))
    : when;
