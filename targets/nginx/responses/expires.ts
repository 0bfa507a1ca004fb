import {
  all,
  alternatives,
  anyOf,
  asMatch,
  choice,
  fact,
  fixedStrings,
  hasFact,
  isAlways,
  isEmpty,
  isFact,
  isNever,
  isSet,
  literal,
  matches,
  namesInPath,
  NEVER,
  readByCondition,
  regex,
  sequence,
  START,
  text,
  textKey,
  transformText,
  type Case,
  type Condition,
  type Lifetime,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { recallsType, typeByExtension } from "./media-types.js";
import type { NativeTerms } from "../rules/native-terms.js";
import { isServed, replaces } from "./response-headers.js";
import { directive, group, type Node } from "../tree/tree.js";
import { afterSteps, buildValue } from "../rules/values.js";

const UNITS = [
  ["y", 365 * 86400],
  ["d", 86400],
  ["h", 3600],
  ["m", 60],
] as const;

const MOST_IN_ROW = 4;
const FROM_APPLICATION = text(native("upstream_http_expires"), native("upstream_http_cache_control"));

function expiry(lifetime: Lifetime | null): Text {
  if (!lifetime) return text("off");
  const { seconds } = lifetime;
  const [unit, length] = UNITS.find(([, span]) => seconds > 0 && seconds % span === 0) ?? ["s", 1];
  return text(`${seconds / length}${unit}`);
}

/** Where `expires` must keep out: it would overwrite a `Header`, or in a snippet a script's word that its page is private. */
function ownCacheControl(builder: Builder): Condition[] {
  const { response, serving } = builder.host;
  const replaced = anyOf(
    response.headers
      .filter((change) => /^cache-control$/i.test(change.name) && replaces(change) && !change.always)
      .map(({ when }) => when),
  );
  if (!builder.hasMaps)
    return [
      replaced,
      ...serving.handler.flatMap(({ when, value }) =>
        value.kind === "php" ? [namesInPath(when, "any")] : [],
      ),
    ];
  return [isNever(replaced) ? NEVER : all(isServed(builder), replaced)];
}

/** Lifetimes that go by type alone need one map, with a row for each run of types that share one. */
function byTypeAlone(cases: readonly Case<Text>[], skipsUntyped: boolean): Case<Text>[] | undefined {
  const runs: { entry: Case<Text>; types: string[] }[] = [];
  const last = cases.findIndex(({ when }) => isAlways(when));
  for (const entry of last < 0 ? cases : cases.slice(0, last)) {
    const match =
      entry.when.kind === "matches" || entry.when.kind === "equals" ? asMatch(entry.when) : undefined;
    const types = match && isFact(match.subject, "contentType") && fixedStrings(match.pattern)?.strings;
    if (!types) return undefined;
    const run = runs.at(-1);
    if (run && textKey(run.entry.value) === textKey(entry.value) && run.types.length < MOST_IN_ROW)
      run.types.push(...types);
    else runs.push({ entry, types: [...types] });
  }
  if (runs.length === 0) return undefined;
  const subject = text(fact("contentType"), "|", FROM_APPLICATION);
  return [
    { when: matches(subject, regex(skipsUntyped ? "\\|.|^\\|" : "\\|.")), value: expiry(null) },
    ...runs.map(({ entry, types }) => ({
      ...entry,
      when: matches(subject, sequence(START, alternatives(types.map(literal)), regex("[;|]"))),
    })),
    ...(last < 0 ? [] : cases.slice(last)),
  ];
}

export function buildExpires(builder: Builder, terms: NativeTerms): Node[] {
  const { host } = builder;
  const stated = host.response.lifetime.filter(({ value }) => value);
  const [first] = stated;
  if (!first) return [];
  const fromChange = stated.filter(({ value }) => value?.from === "modification");
  const span = fromChange[0]?.origin?.span;
  if (span && fromChange.length < stated.length)
    builder.context.report(nginxDiagnostics["nginx-expires-from-access"](span));
  // A 304 has lost its type. Given no lifetime, a cache keeps the one that it has.
  const mistakes304 =
    builder.hasMaps &&
    !recallsType(host) &&
    stated.some(({ when }) => hasFact(readByCondition(when), "contentType")) &&
    stated.some(({ when }) => !hasFact(readByCondition(when), "contentType"));
  const off = (when: Condition): Case<Text> => ({ when, value: expiry(null) });
  const own = host.response.lifetime.map((entry) => ({ ...entry, value: expiry(entry.value) }));
  const cases = [
    ...ownCacheControl(builder).map(off),
    ...(builder.hasMaps
      ? (byTypeAlone(own, mistakes304) ?? [
          off(isSet(FROM_APPLICATION)),
          off(mistakes304 ? isEmpty(fact("contentType")) : NEVER),
          ...own,
        ])
      : own),
  ];
  const lifetime = builder.hasMaps
    ? choice("expires", cases)
    : transformText(choice("expires", cases), typeByExtension(host));
  const base = fromChange.length === stated.length ? ["modified"] : [];
  const line = directive(
    "expires",
    ...base,
    buildValue(builder, terms.text(lifetime, true), afterSteps(builder)),
  );
  return [group([line], { origin: (fromChange[0] ?? first).origin })];
}
