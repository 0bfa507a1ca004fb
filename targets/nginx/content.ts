import {
  ALWAYS,
  all,
  alternatives,
  anyOf,
  asMatch,
  choice,
  constantOf,
  END,
  fact,
  fixedStrings,
  isAlways,
  isFact,
  isNever,
  isSet,
  literal,
  matches,
  NEVER,
  sequence,
  START,
  text,
  transformCondition,
  type Case,
  type Lifetime,
  type Text,
} from "../../src/plugin.js";
import { servedAs } from "./aspects.js";
import { native, type Builder } from "./builder.js";
import type { NativeTerms } from "./native-terms.js";
import { isServed, replaces } from "./response-headers.js";
import { directive, group, type Node } from "./tree.js";
import { afterSteps, buildValue } from "./values.js";

const UNITS = [
  ["y", 365 * 86400],
  ["d", 86400],
  ["h", 3600],
  ["m", 60],
] as const;

function expiry(lifetime: Lifetime | null): Text {
  if (!lifetime) return text("off");
  const { seconds, from } = lifetime;
  const [unit, length] = UNITS.find(([, span]) => seconds > 0 && seconds % span === 0) ?? ["s", 1];
  return text(`${from === "modification" ? "modified " : ""}${seconds / length}${unit}`);
}

export function buildExpires(builder: Builder, terms: NativeTerms): Node[] {
  const { host } = builder;
  const { lifetime, headers } = host.response;
  const origin = lifetime.find(({ value }) => value)?.origin;
  if (!lifetime.some(({ value }) => value)) return [];
  const off = text("off");
  const stated = lifetime.map(({ when, value, origin: line }): Case<Text> => {
    const served = transformCondition(when, {
      test: (test) => {
        const match = asMatch(test);
        const [type] =
          (match && isFact(match.subject, "contentType") && fixedStrings(match.pattern, 1)?.strings) || [];
        if (type === undefined) return undefined;
        const types = servedAs(host, type).map(literal);
        return types.length > 0
          ? matches(fact("contentType"), sequence(START, alternatives(types), END))
          : NEVER;
      },
    });
    return { when: served, value: expiry(value), origin: line };
  });
  if (!builder.hasMaps) {
    // A snippet cannot wait for the response's type, so it keeps only what holds for every type.
    const [only] = stated;
    if (only && isAlways(only.when))
      return [group([directive("expires", ...(constantOf(only.value) ?? "").split(" "))], { origin })];
  }
  const replaced = anyOf(
    headers
      .filter((change) => /^cache-control$/i.test(change.name) && replaces(change) && !change.always)
      .map(({ when }) => when),
  );
  // `expires` would overwrite what a script says about its own page, such as that it is private.
  const ownLifetime = isSet(text(native("upstream_http_expires"), native("upstream_http_cache_control")));
  const cases = [
    { when: ownLifetime, value: off },
    ...(isNever(replaced) ? [] : [{ when: all(isServed(builder), replaced), value: off }]),
    ...stated,
    { when: ALWAYS, value: off },
  ];
  const word = builder.withMaps(() =>
    buildValue(builder, terms.text(choice("expires", cases)), afterSteps(builder)),
  );
  return [group([directive("expires", word)], { origin: origin && { ...origin, comments: [] } })];
}

export function buildCharset(builder: Builder, terms: NativeTerms): Node[] {
  const { charset } = builder.host.response;
  const [part] = charset;
  if (!part) return [];
  const [only, ...more] = part.kind === "choice" ? part.cases : [];
  const name = only && constantOf(only.value);
  if (name && more.length === 0 && only.when.kind === "matches" && isFact(only.when.subject, "contentType")) {
    return [group([directive("charset", name), directive("charset_types", "text/plain")], only)];
  }
  const word = builder.withMaps(() => buildValue(builder, terms.text(charset), afterSteps(builder)));
  return [group([directive("charset", word), directive("charset_types", "*")], { origin: only?.origin })];
}

export function buildCompression({ host }: Builder): Node[] {
  const { compressedTypes } = host.response;
  if (compressedTypes.length === 0) return [];
  const types = new Set(compressedTypes.flatMap((type) => [type, ...servedAs(host, type)]));
  types.delete("text/html");
  // A longer name would not fit the bucket of NGINX's table of types.
  const listed = types.has("*")
    ? ["*"]
    : [...types].filter((type) => type.length <= 46 && !type.includes("*"));
  return [
    group([
      directive("gzip", "on"),
      directive("gzip_vary", "on"),
      ...(listed.length > 0 ? [directive("gzip_types", ...listed)] : []),
    ]),
  ];
}
