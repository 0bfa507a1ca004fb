import {
  all,
  alternatives,
  ALWAYS,
  apacheTypes,
  asMatch,
  choice,
  constant,
  constantOf,
  decidingTypeTests,
  END,
  fact,
  findsMatch,
  isFact,
  literal,
  matches,
  NEVER,
  regex,
  sequence,
  standardMediaTypes,
  START,
  testsOf,
  text,
  transformCondition,
  valueKey,
  type Case,
  type Host,
  type Text,
  type Transform,
} from "../../src/plugin.js";
import type { Aspect } from "./aspects.js";
import { stockTypes } from "./stock-types.js";
import { block, directive, group, type Node } from "./tree.js";

const UNTYPED = "application/octet-stream";

/** Browsers take the two names for JavaScript alike, so that difference is not worth a line. */
const sameType = (a: string | undefined, b: string): boolean =>
  (a ?? UNTYPED).replace("application/javascript", "text/javascript") ===
  b.replace("application/javascript", "text/javascript");

/** Equal for two types that get the same lifetime everywhere. */
function lifetimeKey({ response }: Host, type: string): string {
  const cases = response.lifetime.map(({ when, value }) => ({
    when: transformCondition(
      when,
      decidingTypeTests((pattern) => constant(findsMatch(pattern, type))),
    ),
    value,
  }));
  return valueKey(cases.filter(({ when }) => when !== NEVER));
}

/** The extensions whose lifetime would be another under the type that NGINX's stock table gives them. */
function typesThatMatter(host: Host): [string, string][] {
  const tested = host.response.lifetime
    .flatMap(({ when }) => testsOf(when))
    .flatMap((test) => asMatch(test) ?? [])
    .filter(({ subject }) => isFact(subject, "contentType"));
  if (tested.length === 0) return [];
  return [...apacheTypes(host)].filter(([extension, type]) => {
    const stock = stockTypes.get(extension) ?? UNTYPED;
    const isNamed =
      stock !== type && tested.some(({ pattern }) => findsMatch(pattern, type) || findsMatch(pattern, stock));
    return isNamed && lifetimeKey(host, stock) !== lifetimeKey(host, type);
  });
}

/** The response's type under Apache's name for it, where that name decides the lifetime. */
export function typeAsInApache(host: Host): Text {
  const own = host.response.mediaTypes.at(-1)?.value;
  const cases = typesThatMatter(host).flatMap(([extension, type]): Case<Text>[] => {
    const stock = stockTypes.get(extension);
    if (stock === undefined || (own?.has(extension) && !sameType(stock, type))) return [];
    const served = sequence(START, literal(stock), regex(".*"), literal(`.${extension}`), END);
    return [{ when: matches(text(fact("contentType"), fact("path")), served), value: text(type) }];
  });
  return choice("apache_type", [...cases, { when: ALWAYS, value: fact("contentType") }]);
}

/** Without maps, a test of the response's type cannot wait for the response, and so goes by the extension. */
export const typeByExtension = (host: Host): Transform =>
  decidingTypeTests((pattern) => {
    const extensions = [...apacheTypes(host)].flatMap(([extension, type]) =>
      findsMatch(pattern, type) ? [literal(extension)] : [],
    );
    return extensions.length > 0
      ? matches(fact("path"), sequence(literal("."), alternatives(extensions), END))
      : NEVER;
  });

/** NGINX's names for the files that Apache serves as this type. */
export const stockNamesFor = (type: string): string[] =>
  [...stockTypes].flatMap(([extension, stock]) =>
    standardMediaTypes.get(extension) === type && stock !== UNTYPED ? [stock] : [],
  );

/** The inside of a `types` block, from pairs of extension and type. */
export function typeRows(types: Iterable<readonly [string, string]>): Node[] {
  const extensions = new Map<string, string[]>();
  for (const [extension, type] of types) extensions.set(type, [...(extensions.get(type) ?? []), extension]);
  return [...extensions].map(([type, names]) => directive(type, ...names));
}

function typeTable(missing: readonly [string, string][], added: ReadonlyMap<string, string>): Node[] {
  const changed = [...new Map([...missing, ...added])].filter(
    ([extension, type]) => !sameType(stockTypes.get(extension), type),
  );
  const rows = typeRows(changed);
  const replaces = changed.some(([extension]) => stockTypes.has(extension));
  const reason = replaces
    ? 'Some of these replace stock types, which nginx -t reports as a "duplicate extension".'
    : undefined;
  // An entry of the table takes up to 32 bytes more than its extension, and a bucket has 64 unless told.
  const bucket = changed.reduce((most, [extension]) => Math.max(most, extension.length + 32), 0);
  // A `types` block replaces the inherited table.
  return [
    ...(bucket > 64 ? [directive("types_hash_bucket_size", String(2 ** Math.ceil(Math.log2(bucket))))] : []),
    directive("include", "mime.types"),
    ...(rows.length > 0 ? [group([block(["types"], rows)], { reason })] : []),
  ];
}

export function typeAspect(host: Host): Aspect {
  const { mediaTypes, forcedType, headers } = host.response;
  const missing = typesThatMatter(host).filter(([extension]) => !stockTypes.has(extension));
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
