import {
  all,
  anyOf,
  choice,
  fact,
  hasFact,
  isEmpty,
  isNever,
  isSet,
  namesInPath,
  NEVER,
  readByCondition,
  text,
  transformText,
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

function expiry(lifetime: Lifetime | null): Text {
  if (!lifetime) return text("off");
  const { seconds } = lifetime;
  const [unit, length] = UNITS.find(([, span]) => seconds > 0 && seconds % span === 0) ?? ["s", 1];
  return text(`${seconds / length}${unit}`);
}

/** Where `expires` must keep out: it would overwrite a `Header`, or a script's word that its page is private. */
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
  const byApplication = isSet(text(native("upstream_http_expires"), native("upstream_http_cache_control")));
  return [byApplication, isNever(replaced) ? NEVER : all(isServed(builder), replaced)];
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
  const cases = [
    ...ownCacheControl(builder).map((when) => ({ when, value: expiry(null) })),
    ...(mistakes304 ? [{ when: isEmpty(fact("contentType")), value: expiry(null) }] : []),
    ...host.response.lifetime.map((entry) => ({ ...entry, value: expiry(entry.value) })),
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
