import {
  all,
  constantOf,
  nginxMediaTypes,
  standardMediaTypes,
  testsOf,
  asMatch,
  fixedStrings,
  isFact,
  type Case,
  type Host,
  type Setting,
} from "../../src/plugin.js";
import { block, directive, value, type Node } from "./tree.js";

/** One thing that a location may set for itself. The last case stands in the server block. */
export interface Aspect {
  readonly cases: Setting<readonly Node[]>;
  readonly forScripts: boolean;
  /** What NGINX does when nothing is said. */
  readonly stock?: readonly Node[];
}

const rendered = <Value>(setting: Setting<Value>, render: (value: Value) => Node[]): Case<Node[]>[] =>
  setting.map((entry) => ({ ...entry, value: render(entry.value) }));

function size(bytes: number): string {
  const unit = [1024 ** 3, 1024 ** 2, 1024].findIndex((step) => bytes > 0 && bytes % step === 0);
  return unit < 0 ? String(bytes) : `${bytes / 1024 ** (3 - unit)}${"gmk".charAt(unit)}`;
}

const sameType = (a: string | undefined, b: string | undefined): boolean =>
  a?.replace("application/javascript", "text/javascript") ===
  b?.replace("application/javascript", "text/javascript");

/** The types that the config speaks of, which must therefore be served under Apache's names for them. */
function mentionedTypes({ response }: Host): Set<string> {
  const tests = response.lifetime.flatMap(({ when }) => testsOf(when)).flatMap((test) => asMatch(test) ?? []);
  const expiring = tests.flatMap(({ subject, pattern }) =>
    isFact(subject, "contentType") ? (fixedStrings(pattern)?.strings ?? []) : [],
  );
  return new Set(expiring);
}

/** The type under which NGINX will send what Apache sends as `type`, where the two differ and we leave it so. */
export function servedAs(host: Host, type: string): string[] {
  const own = host.response.mediaTypes.at(-1)?.value;
  const renamed = [...nginxMediaTypes].filter(([extension, stock]) => {
    const apache = own?.get(extension) ?? standardMediaTypes.get(extension);
    return (
      apache === type && (own?.has(extension) ? sameType(stock, type) : stock !== "application/octet-stream")
    );
  });
  const isTaken =
    [...nginxMediaTypes].some(([extension, stock]) => stock === type && !own?.has(extension)) &&
    !renamed.some(([, stock]) => stock === type);
  const isOwn = [...(own?.entries() ?? [])].some(
    ([extension, added]) => added === type && !sameType(nginxMediaTypes.get(extension), type),
  );
  const isAliased = type === "application/javascript" && renamed.length === 0;
  return [
    ...new Set([...((isTaken && !isOwn) || isAliased ? [] : [type]), ...renamed.map(([, stock]) => stock)]),
  ];
}

function typeTable(host: Host, added: ReadonlyMap<string, string>): Node[] {
  const mentioned = mentionedTypes(host);
  const missing = [...standardMediaTypes].filter(
    ([extension, type]) => mentioned.has(type) && !nginxMediaTypes.has(extension),
  );
  const byType = new Map<string, string[]>();
  for (const [extension, type] of new Map([...missing, ...added])) {
    if (!sameType(nginxMediaTypes.get(extension), type))
      byType.set(type, [...(byType.get(type) ?? []), extension]);
  }
  const rows = [...byType].map(([type, extensions]) => directive(type, ...extensions));
  // A `types` block replaces the inherited table.
  return [directive("include", "mime.types"), ...(rows.length > 0 ? [block(["types"], rows)] : [])];
}

function typeAspect(host: Host): Aspect {
  const { mediaTypes, forcedType, headers } = host.response;
  const tables = rendered(mediaTypes, (added) => typeTable(host, added));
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

/** NGINX has no way to switch inherited replacements off but to give others. */
const NO_SUBSTITUTION = directive("sub_filter", "<nothing>", "<nothing>");

const LINKS = {
  all: ["off"],
  owned: ["if_not_owner", "from=$document_root"],
  none: ["on", "from=$document_root"],
};

export function buildAspects(host: Host): Aspect[] {
  const { serving, response } = host;
  const etagOff = response.headers.filter(({ kind, name }) => kind === "unset" && /^etag$/i.test(name));
  const etag = [
    ...etagOff.map(({ when, origin }) => ({ when, origin, value: false })),
    ...response.sendsEtag,
  ];
  return [
    {
      cases: rendered(serving.index, (names) => [
        directive("index", ...(names.length > 0 ? names : [".none"]).map((name) => value(name))),
      ]),
      forScripts: false,
    },
    {
      cases: rendered(serving.listing, (listing) => [
        directive("autoindex", listing ? "on" : "off"),
        ...(listing?.exactSizes === false ? [directive("autoindex_exact_size", "off")] : []),
      ]),
      forScripts: false,
      stock: [directive("autoindex", "off")],
    },
    {
      cases: rendered(serving.links, (links) => [directive("disable_symlinks", ...LINKS[links])]),
      forScripts: true,
      stock: [directive("disable_symlinks", "off")],
    },
    {
      cases: rendered(serving.bodyLimit, (bytes) => [directive("client_max_body_size", size(bytes))]),
      forScripts: true,
    },
    {
      cases: rendered(etag, (sends) => [directive("etag", sends ? "on" : "off")]),
      forScripts: false,
      stock: [directive("etag", "on")],
    },
    typeAspect(host),
    {
      cases: rendered(response.substitutions, (substitutions) => {
        if (!substitutions) return [NO_SUBSTITUTION];
        const types = substitutions.types.filter((type) => type !== "text/html");
        return [
          ...substitutions.changes.map(({ find, replacement }) =>
            directive("sub_filter", value(find), value(replacement)),
          ),
          directive("sub_filter_once", "off"),
          ...(types.length > 0
            ? [directive("sub_filter_types", ...(types.includes("*") ? ["*"] : types))]
            : []),
        ];
      }),
      forScripts: true,
      stock: [NO_SUBSTITUTION],
    },
  ];
}
