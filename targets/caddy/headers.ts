import {
  accepts,
  all,
  any,
  allOf,
  ALWAYS,
  areStable,
  asMatch,
  byName,
  choice,
  constant,
  constantOf,
  equals,
  fact,
  fitsRe2,
  foldTest,
  isAlways,
  isEmpty,
  isFact,
  isNever,
  matches,
  NEVER,
  not,
  printRe2,
  readByCondition,
  readByText,
  regex,
  requestHeader,
  requestHeaderValues,
  scriptNames,
  text,
  transformCondition,
  transformText,
  typeByExtension,
  type HeaderChange,
  type Text,
  type Transform,
} from "../../src/plugin.js";
import { newScope, type Builder, type Scope } from "./builder.js";
import { buildConditional } from "./conditions.js";
import { caddyDiagnostics } from "./diagnostics.js";
import { nativeCondition, nativeText } from "./native-terms.js";
import { block, directive, group, raw, type Node, type Word } from "./tree.js";
import { buildValue } from "./values.js";

/** What is being answered, which decides the tests of the response's type and status. */
export type Answer = "served" | "redirect" | "error";

/** Caddy cannot wait for the type, so a file's extension says it, and anything else is taken for a page. */
function decided(builder: Builder, answer: Answer): Transform {
  const { host } = builder;
  const isPage =
    answer === "served"
      ? any(matches(fact("path"), regex("/$")), matches(fact("fileName"), scriptNames(host)))
      : ALWAYS;
  const byExtension = typeByExtension(host);
  return {
    test: (test) => {
      const match = asMatch(test);
      if (match && isFact(match.subject, "status") && answer !== "error")
        return constant(accepts(match.pattern, answer === "served" ? "200" : "301"));
      if (!match || !isFact(match.subject, "contentType")) return undefined;
      const ofFile = answer === "served" ? (byExtension.test?.(test) ?? NEVER) : NEVER;
      return accepts(match.pattern, "text/html") ? any(ofFile, isPage) : ofFile;
    },
  };
}

export const responseText = (builder: Builder, source: Text, answer: Answer): Text =>
  nativeText(builder, transformText(source, decided(builder, answer)));

function operation(builder: Builder, change: HeaderChange, answer: Answer, scope: Scope): Word[] {
  const { name } = change;
  if (change.kind === "unset") return [`-${name}`];
  if (change.kind !== "edit") {
    const sign = change.kind === "set" ? "" : change.kind === "setIfEmpty" ? "?" : "+";
    return [sign + name, buildValue(builder, responseText(builder, change.value, answer), scope)];
  }
  const { source, numberOf } = printRe2(change.pattern);
  const replacement = change.value.map((part) =>
    part.kind === "capture"
      ? `\${${numberOf.get(part.group) ?? 0}}`
      : (constantOf([part]) ?? "").replaceAll("$", "$$$$"),
  );
  return [name, raw(source), raw(replacement.join(""))];
}

function isPossible(builder: Builder, change: HeaderChange): boolean {
  const isPlain =
    change.kind !== "edit" ||
    (fitsRe2(change.pattern) &&
      change.value.every((part) => part.kind === "capture" || /^[^`{}]+$/.test(constantOf([part]) ?? "")));
  if (!isPlain) builder.leaveOut(`make this change to ${change.name}`, change.origin?.span);
  return isPlain;
}

/** A `merge` adds nothing that an earlier line has put there. */
function withoutRepeats(changes: readonly HeaderChange[]): HeaderChange[] {
  return changes.map((change, place) => {
    const token = change.kind === "merge" ? constantOf(change.value) : undefined;
    const holdsIt = (earlier: HeaderChange): boolean =>
      earlier.name.toLowerCase() === change.name.toLowerCase() &&
      "value" in earlier &&
      (constantOf(earlier.value) ?? "").split(/\s*,\s*/).includes(token ?? ",");
    return {
      ...change,
      when: all(
        change.when,
        allOf(
          changes
            .slice(0, place)
            .filter(holdsIt)
            .map(({ when }) => not(when)),
        ),
      ),
    };
  });
}

/** A deferred change replaces what a script sent and is lost on an error. Such changes run last to first. */
export function buildHeaderChanges(
  builder: Builder,
  changes: readonly HeaderChange[],
  answer: Answer,
  defers: boolean,
): Node[] {
  const nodes = withoutRepeats(changes.filter((change) => isPossible(builder, change))).map((change) => {
    builder.span = change.origin?.span ?? builder.span;
    const reads = "value" in change ? readByText(change.value) : [];
    const when = nativeCondition(builder, transformCondition(change.when, decided(builder, answer)), reads);
    const body = (scope: Scope): Node[] => {
      const words = operation(builder, change, answer, scope);
      return [
        defers && change.kind !== "unset" && change.kind !== "setIfEmpty"
          ? block(["header"], [directive(...words), directive("defer")])
          : directive("header", ...words),
      ];
    };
    return group(buildConditional(builder, when, reads, body, newScope(), change.name), change);
  });
  return defers ? nodes.toReversed() : nodes;
}

export function lifetimeChange(builder: Builder, answer: Answer): HeaderChange[] {
  const { lifetime } = builder.host.response;
  const span = lifetime.find((entry) => entry.value?.from === "modification")?.origin?.span;
  if (span) builder.context.report(caddyDiagnostics["caddy-lifetime-from-access"](span));
  const cases = lifetime.map((entry) => ({
    ...entry,
    value: text(entry.value ? `max-age=${Math.max(0, entry.value.seconds)}` : ""),
  }));
  const age = transformText(choice("lifetime", cases), decided(builder, answer));
  if (age.length === 0) return [];
  const when = foldTest(equals(age, [])) ?? isEmpty(age);
  return [
    {
      kind: "setIfEmpty",
      name: "Cache-Control",
      value: age,
      when: builder.prover.simplify(not(when)),
      always: false,
      origin: lifetime.findLast((entry) => entry.value)?.origin,
    },
  ];
}

/** An `always` header that does not depend on the pass is set once, first, and then outlasts everything. */
export function splitAlways({ host }: Builder): { first: HeaderChange[]; late: HeaderChange[] } {
  const always = host.response.headers.filter((change) => change.always);
  const isFixed = (change: HeaderChange): boolean =>
    change.kind !== "edit" &&
    change.kind !== "unset" &&
    areStable([...readByCondition(change.when), ...readByText(change.value)]);
  const late = byName(always)
    .filter((same) => !same.every(isFixed))
    .flat();
  return { first: always.filter((change) => !late.includes(change)), late };
}

/** The headers of what a file, a script or a back end answers. */
export function servedHeaders(builder: Builder, isError: boolean): Node[] {
  const plain = builder.host.response.headers.filter((change) => !change.always);
  const { late } = splitAlways(builder);
  // Apache's two tables do not see each other, so what `always` sets is added to the rest.
  const alongside = late.map((change): HeaderChange =>
    change.kind === "set" && plain.some(({ name }) => name.toLowerCase() === change.name.toLowerCase())
      ? { ...change, kind: "add" }
      : change,
  );
  const [removals, others] = [
    alongside.filter(({ kind }) => kind === "unset"),
    alongside.filter(({ kind }) => kind !== "unset"),
  ];
  const isShared = ({ name }: HeaderChange): boolean =>
    plain.some((other) => other.name.toLowerCase() === name.toLowerCase());
  const changes = [
    ...(isError ? [] : lifetimeChange(builder, "served")),
    ...removals.filter(isShared),
    ...plain,
    ...alongside.filter((change) => others.includes(change) || !isShared(change)),
  ];
  return buildHeaderChanges(builder, changes, "served", true);
}

/** What goes before each redirect. */
export function redirectHeaders(builder: Builder): Node[] {
  const name = builder.once("redirect headers", () => {
    const nodes = buildHeaderChanges(
      builder,
      [...lifetimeChange(builder, "redirect"), ...splitAlways(builder).late],
      "redirect",
      true,
    );
    if (nodes.every((node) => node.kind === "group" && node.nodes.length === 0)) return "";
    builder.snippets.push(block([`(${builder.name}_redirect_headers)`], [block(["route"], nodes)]));
    return `${builder.name}_redirect_headers`;
  });
  return name ? [directive("import", name)] : [];
}

export function requestHeaders(builder: Builder): Node[] {
  return requestHeaderValues(builder.host.serving.requestHeaders).map(({ name, value: source, origin }) => {
    const changed = nativeText(builder, source);
    const put = (scope: Scope): Node[] => [
      directive("request_header", name, buildValue(builder, changed, scope)),
    ];
    const isGone = foldTest(equals(changed, [])) ?? isEmpty(changed);
    const remove = (): Node[] => [directive("request_header", `-${name}`)];
    const scope = newScope();
    const nodes = isAlways(isGone) ? remove() : put(scope);
    const emptied =
      isAlways(isGone) || isNever(isGone)
        ? []
        : buildConditional(builder, isEmpty(requestHeader(name)), [], remove, newScope(), "empty");
    return group([...scope.before, ...nodes, ...emptied], { origin });
  });
}
