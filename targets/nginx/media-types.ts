import {
  ALWAYS,
  all,
  alternatives,
  asMatch,
  choice,
  constantOf,
  END,
  fact,
  isFact,
  literal,
  matches,
  matchPattern,
  nginxMediaTypes,
  regex,
  sequence,
  standardMediaTypes,
  START,
  testsOf,
  text,
  transformCondition,
  valueKey,
  constant,
  NEVER,
  type Case,
  type Condition,
  type Host,
  type Pattern,
  type Text,
  type Transform,
} from "../../src/plugin.js";
import type { Aspect } from "./aspects.js";
import { block, directive, group, type Node } from "./tree.js";

const UNTYPED = "application/octet-stream";

/** Browsers take the two names for JavaScript alike, so that difference is not worth a line. */
const sameType = (a: string | undefined, b: string): boolean =>
  (a ?? UNTYPED).replace("application/javascript", "text/javascript") ===
  b.replace("application/javascript", "text/javascript");

const accepts = (pattern: Pattern, type: string): boolean => typeof matchPattern(pattern, type) !== "string";

/** Decides the tests of the response's type in some other way. */
const byType = (decide: (pattern: Pattern) => Condition): Transform => ({
  test: (test) => {
    const match = asMatch(test);
    return match && isFact(match.subject, "contentType") ? decide(match.pattern) : undefined;
  },
});

/** Equal for two types that get the same lifetime everywhere. */
function lifetimeKey({ response }: Host, type: string): string {
  const cases = response.lifetime.map(({ when, value }) => ({
    when: transformCondition(
      when,
      byType((pattern) => constant(accepts(pattern, type))),
    ),
    value,
  }));
  return valueKey(cases.filter(({ when }) => when !== NEVER));
}

const apacheTypes = ({ response }: Host): Map<string, string> =>
  new Map([...standardMediaTypes, ...(response.mediaTypes.at(-1)?.value ?? [])]);

/** The extensions whose lifetime would be another under the type that NGINX's stock table gives them. */
function typesThatMatter(host: Host): [string, string][] {
  const tested = host.response.lifetime
    .flatMap(({ when }) => testsOf(when))
    .flatMap((test) => asMatch(test) ?? [])
    .filter(({ subject }) => isFact(subject, "contentType"));
  return [...apacheTypes(host)].filter(([extension, type]) => {
    const stock = nginxMediaTypes.get(extension) ?? UNTYPED;
    const isNamed =
      stock !== type && tested.some(({ pattern }) => accepts(pattern, type) || accepts(pattern, stock));
    return isNamed && lifetimeKey(host, stock) !== lifetimeKey(host, type);
  });
}

/** The response's type under Apache's name for it, where that name decides the lifetime. */
export function typeAsInApache(host: Host): Text {
  const own = host.response.mediaTypes.at(-1)?.value;
  const cases = typesThatMatter(host).flatMap(([extension, type]): Case<Text>[] => {
    const stock = nginxMediaTypes.get(extension);
    if (stock === undefined || (own?.has(extension) && !sameType(stock, type))) return [];
    const served = sequence(START, literal(stock), regex(".*"), literal(`.${extension}`), END);
    return [{ when: matches(text(fact("contentType"), fact("path")), served), value: text(type) }];
  });
  return choice("apache_type", [...cases, { when: ALWAYS, value: fact("contentType") }]);
}

/** A snippet has no map to wait for the response, so it goes by the extension. */
export const typeByExtension = (host: Host): Transform =>
  byType((pattern) => {
    const extensions = [...apacheTypes(host)].flatMap(([extension, type]) =>
      accepts(pattern, type) ? [literal(extension)] : [],
    );
    return extensions.length > 0
      ? matches(fact("path"), sequence(literal("."), alternatives(extensions), END))
      : NEVER;
  });

/** NGINX's names for the files that Apache serves as this type. */
export const stockNamesFor = (type: string): string[] =>
  [...nginxMediaTypes].flatMap(([extension, stock]) =>
    standardMediaTypes.get(extension) === type && stock !== UNTYPED ? [stock] : [],
  );

function typeTable(missing: readonly [string, string][], added: ReadonlyMap<string, string>): Node[] {
  const changed = [...new Map([...missing, ...added])].filter(
    ([extension, type]) => !sameType(nginxMediaTypes.get(extension), type),
  );
  const extensions = new Map<string, string[]>();
  for (const [extension, type] of changed) extensions.set(type, [...(extensions.get(type) ?? []), extension]);
  const rows = [...extensions].map(([type, names]) => directive(type, ...names));
  const replaces = changed.some(([extension]) => nginxMediaTypes.has(extension));
  const reason = replaces
    ? 'Some of these replace stock types, which nginx -t reports as a "duplicate extension".'
    : undefined;
  // A `types` block replaces the inherited table.
  return [
    directive("include", "mime.types"),
    ...(rows.length > 0 ? [group([block(["types"], rows)], { reason })] : []),
  ];
}

export function typeAspect(host: Host): Aspect {
  const { mediaTypes, forcedType, headers } = host.response;
  const missing = typesThatMatter(host).filter(([extension]) => !nginxMediaTypes.has(extension));
  const tables = mediaTypes.map((entry) => ({ ...entry, value: typeTable(missing, entry.value) }));
  const byHeader = headers.toReversed().flatMap((change) => {
    const type =
      change.kind === "set" && /^content-type$/i.test(change.name) ? constantOf(change.value) : undefined;
    return type === undefined ? [] : [{ when: change.when, value: type, origin: change.origin }];
  });
  const cases = [...byHeader, ...forcedType].flatMap((entry): Case<Node[]>[] =>
    entry.value === null
      ? tables.map((table) => ({ ...table, when: all(entry.when, table.when) }))
      : [{ ...entry, value: [block(["types"], []), directive("default_type", entry.value)] }],
  );
  return { cases, forScripts: false, stock: [directive("include", "mime.types")] };
}
