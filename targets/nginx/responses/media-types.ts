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
  type Condition,
  type Host,
  type Pattern,
  type Text,
  type Transform,
} from "../../../src/built-in.js";
import type { Builder, LocationSetting } from "../tree/builder.js";
import { stockTypes } from "./stock-types.js";
import { block, directive, group, oneLine, type Node } from "../tree/tree.js";

const UNTYPED = "application/octet-stream";
const INCLUDE = directive("include", "mime.types");

/** What NGINX's stock table lacks, and a browser will not do without. */
const WEB_EXTENSIONS = ["csv", "mjs", "vtt", "webmanifest"];
const RARE_EXTENSIONS = ["ics", "md", "xsl", "xslt"];

/** States that the site has no such file, unless the disk shows one. */
function isAssumedAbsent({ assumptions }: Host, extension: string): boolean {
  if (!assumptions || assumptions.disk.hasExtension(extension)) return false;
  const covers = matches(fact("path"), sequence(literal(`.${extension}`), END));
  assumptions.state({ code: "no-such-type", subject: `.${extension}`, covers });
  return true;
}

const webTypes = ({ host, typeFile }: Builder, added: ReadonlyMap<string, string>): [string, string][] =>
  [...standardMediaTypes].filter(
    ([extension]) =>
      WEB_EXTENSIONS.includes(extension) ||
      (RARE_EXTENSIONS.includes(extension) &&
        (typeFile.has(extension) || added.has(extension) || !isAssumedAbsent(host, extension))),
  );

const typeTests = (cases: readonly { when: Condition }[]): Pattern[] =>
  cases
    .flatMap(({ when }) => testsOf(when))
    .flatMap((test) => asMatch(test) ?? [])
    .flatMap(({ subject, pattern }) => (isFact(subject, "contentType") ? [pattern] : []));

/** Equal for two types that get the same lifetime and headers everywhere. */
function treatmentOf({ response }: Host, type: string): string {
  const decide = decidingTypeTests((pattern) => constant(findsMatch(pattern, type)));
  const lifetimes = response.lifetime
    .map(({ when, value }) => ({ when: transformCondition(when, decide), value }))
    .filter(({ when }) => when !== NEVER);
  return valueKey([lifetimes, typeTests(response.headers).map((pattern) => findsMatch(pattern, type))]);
}

/** The extensions whose lifetime or headers would be others under the type that `given` names. */
function typesThatMatter(host: Host, given: (extension: string) => string): [string, string][] {
  const tested = typeTests([...host.response.lifetime, ...host.response.headers]);
  if (tested.length === 0) return [];
  return [...apacheTypes(host)].filter(([extension, type]) => {
    const other = given(extension);
    const isTold =
      other !== type && tested.some((test) => findsMatch(test, type) !== findsMatch(test, other));
    return isTold && treatmentOf(host, other) !== treatmentOf(host, type);
  });
}

function extensionsByType(types: Iterable<readonly [string, string]>): Map<string, string[]> {
  const extensions = new Map<string, string[]>();
  for (const [extension, type] of types) extensions.set(type, [...(extensions.get(type) ?? []), extension]);
  return extensions;
}

/** Whether a header goes by the type, which NGINX has dropped from a 304 by the time that it adds headers. */
export const recallsType = ({ response }: Host): boolean => typeTests(response.headers).length > 0;

/** The response's type under Apache's name for it, where that name decides a lifetime or a header. */
export function typeAsInApache({ host, typeFile }: Builder): Text {
  const own = host.response.mediaTypes.at(-1)?.value;
  const served = (start: Pattern, extensions: readonly string[], type: string): Case<Text> => {
    const ending = sequence(literal("."), alternatives(extensions.map(literal)), END);
    const pattern = sequence(START, start, regex(".*"), ending);
    return { when: matches(text(fact("contentType"), fact("path")), pattern), value: text(type) };
  };
  const renamed = typesThatMatter(host, (extension) => typeFile.get(extension) ?? UNTYPED).flatMap(
    ([extension, type]) => {
      const stock = typeFile.get(extension);
      return stock === undefined || own?.has(extension) ? [] : [served(literal(stock), [extension], type)];
    },
  );
  const recalled = recallsType(host)
    ? [
        ...[...extensionsByType(typesThatMatter(host, () => UNTYPED))].map(([type, extensions]) =>
          served(literal("/"), extensions, type),
        ),
        { when: matches(text(fact("contentType"), fact("path")), regex("^/")), value: text(UNTYPED) },
      ]
    : [];
  return choice("apache_type", [...renamed, ...recalled, { when: ALWAYS, value: fact("contentType") }]);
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
export const typeRows = (types: Iterable<readonly [string, string]>): Node[] =>
  [...extensionsByType(types)].map(([type, names]) => directive(type, ...names));

/** The included table, with Apache's types for the files of the web and for `added`. */
export function typeTable(builder: Builder, added: readonly [string, string][] = []): Node[] {
  const { typeFile } = builder;
  const changed = [...new Map([...webTypes(builder, new Map(added)), ...added])].filter(
    ([extension, type]) => (typeFile.get(extension) ?? UNTYPED) !== type,
  );
  const rows = typeRows(changed);
  const replaces = changed.some(([extension]) => typeFile.has(extension));
  const reason = replaces
    ? 'Some of these replace stock types, which nginx -t reports as a "duplicate extension".'
    : undefined;
  // An entry of the table takes up to 32 bytes more than its extension, and a bucket has 64 unless told.
  const bucket = changed.reduce((most, [extension]) => Math.max(most, extension.length + 32), 0);
  // A `types` block replaces the inherited table.
  return [
    ...(bucket > 64 ? [directive("types_hash_bucket_size", String(2 ** Math.ceil(Math.log2(bucket))))] : []),
    INCLUDE,
    ...(rows.length > 0 ? [group([(added.length > 0 ? block : oneLine)(["types"], rows)], { reason })] : []),
  ];
}

export function typeSetting(builder: Builder): LocationSetting {
  const { host, typeFile } = builder;
  const { mediaTypes, forcedType, headers, compressedTypes } = host.response;
  const missing = [
    ...typesThatMatter(host, (extension) => typeFile.get(extension) ?? UNTYPED),
    ...[...standardMediaTypes].filter(([, type]) => compressedTypes.includes(type)),
  ].filter(([extension, type]) => {
    if (typeFile.has(extension)) return false;
    // Such as .jpe beside .jpg.
    const isOtherSpelling = stockNamesFor(type).length > 0 && !WEB_EXTENSIONS.includes(extension);
    return !(isOtherSpelling && isAssumedAbsent(host, extension));
  });
  const tables = mediaTypes.map((entry) => ({
    ...entry,
    value: typeTable(builder, [...missing, ...entry.value]),
  }));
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
  return {
    cases,
    forScripts: false,
    isForFiles: true,
    stock: builder.server ? typeTable(builder) : [INCLUDE],
  };
}
