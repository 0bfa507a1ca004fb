import {
  all,
  allOf,
  areStable,
  conditionKey,
  constantOf,
  isAlways,
  testsOnly,
  type Condition,
  fitsRe2,
  foldTest,
  groupByHeader,
  isFact,
  not,
  printRe2,
  readByCondition,
  readByText,
  text,
  transformCondition,
  transformText,
  variable,
  type HeaderChange,
  type Host,
  type Text,
  type Transform,
} from "../../../src/built-in.js";
import { buildByPath } from "../rules/branches.js";
import { newScope, type Builder, type Scope } from "../tree/builder.js";
import { buildConditional } from "../rules/conditions.js";
import { CONTENT_TYPE } from "./content-type.js";
import { directPages } from "./direct-pages.js";
import { lifetimesByName } from "./lifetime-by-name.js";
import { lifetimeChange } from "./lifetimes.js";
import { nativeCondition, nativeText } from "../rules/native-terms.js";
import { at, block, directive, group, raw, value, type Node, type Word } from "../tree/tree.js";
import { buildValue, setVariable } from "../rules/values.js";

/** What is being answered, which decides the tests of the response's type and status. */
type Answer = "served" | "redirect" | "error";

/** What the server writes itself is a page. */
function decided(answer: Answer): Transform {
  return {
    part: (part) => {
      if (isFact([part], "contentType"))
        return answer === "served" ? variable(CONTENT_TYPE) : text("text/html");
      return isFact([part], "status") && answer !== "error"
        ? text(answer === "served" ? "200" : "301")
        : undefined;
    },
    test: foldTest,
  };
}

const responseText = (builder: Builder, source: Text, answer: Answer): Text =>
  nativeText(builder, transformText(source, decided(answer)));

/** A regex without alternatives that is tied to the start, or that is the end alone. */
const MATCHES_ONCE = /^(?:\(\?\w+\))?(?:\^[^|]*|\$)$/;

function operation(builder: Builder, change: HeaderChange, answer: Answer, scope: Scope): Word[] {
  const { name } = change;
  if (change.kind === "unset") return [`-${name}`];
  if (change.kind !== "edit") {
    const sign = change.kind === "set" ? "" : change.kind === "setIfEmpty" ? "?" : "+";
    return [sign + name, buildValue(builder, responseText(builder, change.value, answer), scope)];
  }
  const { source, numberOf } = printRe2(change.pattern);
  // Caddy replaces every match, so for the first alone the pattern takes in what stands before it.
  const isWrapped = !change.everywhere && !MATCHES_ONCE.test(source);
  const reference = (number: number): string => `\${${isWrapped ? number + 2 : number}}`;
  const replacement = change.value.map((part) =>
    part.kind === "capture"
      ? reference(numberOf.get(part.group) ?? 0)
      : (constantOf([part]) ?? "").replaceAll("$", "$$$$"),
  );
  return isWrapped
    ? [name, raw(`^(.*?)(${source})`), raw(["${1}", ...replacement].join(""))]
    : [name, raw(source), raw(replacement.join(""))];
}

function isPossible(builder: Builder, change: HeaderChange): boolean {
  const isPlain =
    change.kind !== "edit" ||
    (fitsRe2(change.pattern) &&
      change.value.every((part) => part.kind === "capture" || /^[^`{}]+$/.test(constantOf([part]) ?? "")));
  if (!isPlain) builder.leaveOut(`make this change to ${change.name}`, change.origin?.span);
  return isPlain;
}

const isSameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** A `merge` adds nothing that an earlier line has put there. */
function withoutRepeats(changes: readonly HeaderChange[]): HeaderChange[] {
  return changes.map((change, place) => {
    const token = change.kind === "merge" ? constantOf(change.value) : undefined;
    const holdsIt = (earlier: HeaderChange): boolean =>
      isSameName(earlier.name, change.name) &&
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

/** Caddy always defers a removal, so among changes that are made at once its place must be kept by conditions. */
function withRemovalsInPlace(changes: readonly HeaderChange[]): HeaderChange[] {
  if (!changes.some(({ kind }) => kind === "unset")) return [...changes];
  return changes.map((change, place) => {
    const overrides = (later: HeaderChange): boolean =>
      isSameName(later.name, change.name) &&
      (change.kind === "unset" ? later.kind !== "unset" && later.kind !== "edit" : later.kind === "unset");
    const spared = changes
      .slice(place + 1)
      .filter(overrides)
      .map(({ when }) => not(when));
    return { ...change, when: all(change.when, allOf(spared)) };
  });
}

/** Changes under one condition, which one `header` can make. */
interface Run {
  readonly when: Condition;
  readonly changes: [HeaderChange, ...HeaderChange[]];
}

/** A change joins an earlier one with its condition, unless its header is changed there or on the way. */
function inRuns(changes: readonly HeaderChange[], defers: boolean): Run[] {
  const runs: Run[] = [];
  // The `?`s of one block share one test, and a removal defers its whole block.
  const joins = (change: HeaderChange): boolean =>
    change.kind !== "setIfEmpty" &&
    (defers || (change.kind !== "unset" && !isAlways(change.when))) &&
    !("value" in change && readByText(change.value).length > 0);
  const latest = new Map<string, number>();
  const lastChange = new Map<string, number>();
  const readsHeaders = changes.some((change) =>
    [...readByCondition(change.when), ...("value" in change ? readByText(change.value) : [])].some(
      ({ kind }) => kind === "responseHeader",
    ),
  );
  for (const change of changes) {
    const name = change.name.toLowerCase();
    const key = joins(change) && !readsHeaders ? conditionKey(change.when) : undefined;
    const known = key === undefined ? undefined : latest.get(key);
    const place = known !== undefined && known > (lastChange.get(name) ?? -1) ? known : runs.length;
    if (place < runs.length) runs[place]?.changes.push(change);
    else runs.push({ when: change.when, changes: [change] });
    if (key !== undefined) latest.set(key, place);
    lastChange.set(name, place);
  }
  return runs;
}

/** A deferred change replaces what a script sent and is lost on an error. Such changes run last to first. */
export function buildHeaderChanges(
  builder: Builder,
  changes: readonly HeaderChange[],
  answer: Answer,
  defers: boolean,
): Node[] {
  const possible = withoutRepeats(changes.filter((change) => isPossible(builder, change)));
  const buildRun = ({ when, changes: members }: Run): Node => {
    const [first] = members;
    builder.span = first.origin?.span ?? builder.span;
    const reads = "value" in first ? readByText(first.value) : [];
    const test = nativeCondition(builder, transformCondition(when, decided(answer)), reads);
    const waits = members.some(({ kind }) => kind === "unset" || kind === "setIfEmpty");
    const defer = defers && !waits ? [directive("defer")] : [];
    const body = (scope: Scope): Node[] => {
      const words = (change: HeaderChange): Word[] => operation(builder, change, answer, scope);
      if (members.length > 1)
        return [
          block(
            ["header"],
            [...members.map((change) => group([directive(...words(change))], change)), ...defer],
          ),
        ];
      return [
        defer.length > 0 ? block(["header", ...words(first)], defer) : directive("header", ...words(first)),
      ];
    };
    const nodes = buildConditional(
      builder,
      test,
      reads,
      body,
      newScope(),
      members.length > 1 ? "headers" : first.name,
    );
    return members.length > 1 ? group(nodes) : group(nodes, first);
  };
  return defers
    ? buildByPath(builder, inRuns(possible, true), buildRun, (nodes) => nodes.toReversed())
    : buildByPath(builder, inRuns(withRemovalsInPlace(possible), false), buildRun);
}

const lifetimeOf = (builder: Builder, answer: Answer): ReturnType<typeof lifetimeChange> =>
  lifetimeChange(builder, answer === "served", (source) => responseText(builder, source, answer));

const UNWANTED = "a2n_unwanted_header";

function mayFailWithLifetime(host: Host): boolean {
  const byName = lifetimesByName(host);
  return (
    (byName ? [byName.page] : host.response.lifetime).some((entry) => entry?.value) &&
    host.serving.handler.some((entry) => entry.value.kind === "php")
  );
}

/** For the block that calls a script: an error that the script answers with gets no lifetime. */
export function withoutLifetimeOnFailure(builder: Builder): Node[] {
  if (!mayFailWithLifetime(builder.host)) return [];
  const note = setVariable(UNWANTED, ["Cache-Control"]);
  const nodes = [
    block(["@failed"], [directive("status", "4xx", "5xx"), directive("header", "!Cache-Control")]),
    block(["handle_response", "@failed"], [note, directive("copy_response")]),
  ];
  return [group(nodes, { reason: "An error gets no lifetime." })];
}

/** An `always` header that does not depend on the pass is set once, first, and then outlasts everything. */
export function splitAlways({ host }: Builder): { first: HeaderChange[]; late: HeaderChange[] } {
  const always = host.response.headers.filter((change) => change.always);
  const isFixed = (change: HeaderChange): boolean =>
    change.kind !== "edit" &&
    change.kind !== "unset" &&
    change.kind !== "setIfEmpty" &&
    areStable([...readByCondition(change.when), ...readByText(change.value)]);
  const isTouched = ({ name }: HeaderChange): boolean =>
    host.response.headers.some((other) => !other.always && isSameName(other.name, name));
  const late = groupByHeader(always)
    .filter((same) => !same.every((change) => isFixed(change) && !isTouched(change)))
    .flat();
  return { first: always.filter((change) => !late.includes(change)), late };
}

/** The headers of what a file, a script or a back end answers. */
export function servedHeaders(builder: Builder, isError: boolean): Node[] {
  const pages = isError ? directPages(builder) : undefined;
  const plain = builder.host.response.headers.filter(
    (change) => !change.always && pages?.mayHold(change.when) !== false,
  );
  const { late } = splitAlways(builder);
  // Apache's two tables do not see each other, so what `always` sets is added to the rest.
  const isShared = ({ name }: HeaderChange): boolean => plain.some((other) => isSameName(other.name, name));
  const removals = late.filter((change) => change.kind === "unset" && isShared(change));
  const alongside = late
    .filter((change) => !removals.includes(change))
    .map((change): HeaderChange =>
      change.kind === "set" && isShared(change) ? { ...change, kind: "add" } : change,
    );
  const { before, changes } = isError ? { before: [], changes: [] } : lifetimeOf(builder, "served");
  const withdrawn =
    changes.length > 0 && mayFailWithLifetime(builder.host)
      ? [directive("header", value("-", at(`vars.${UNWANTED}`)))]
      : [];
  return [
    ...before,
    ...buildHeaderChanges(builder, [...removals, ...plain, ...alongside], "served", true),
    ...withdrawn,
    ...buildHeaderChanges(builder, changes, "served", true),
  ];
}

/** What goes before each redirect. */
export function redirectHeaders(builder: Builder): Node[] {
  if (
    splitAlways(builder).late.length === 0 &&
    builder.host.response.lifetime.every(({ when }) => testsOnly(when, "contentType") || isAlways(when))
  )
    return buildHeaderChanges(builder, lifetimeOf(builder, "redirect").changes, "redirect", true);
  const name = builder.once("redirect headers", () => {
    const { before, changes } = lifetimeOf(builder, "redirect");
    const nodes = [
      ...before,
      ...buildHeaderChanges(builder, [...changes, ...splitAlways(builder).late], "redirect", true),
    ];
    if (nodes.every((node) => node.kind === "group" && node.nodes.length === 0)) return "";
    builder.snippets.push(block([`(${builder.name}_redirect_headers)`], [block(["route"], nodes)]));
    return `${builder.name}_redirect_headers`;
  });
  return name ? [directive("import", name)] : [];
}
