import {
  alternatives,
  ALWAYS,
  any,
  asMatch,
  caseless,
  choice,
  constantOf,
  foldTest,
  printRe2,
  transformText,
  type Part,
  type Text,
  END,
  fact,
  findsMatch,
  hasFact,
  isFact,
  isSet,
  literal,
  matches,
  namesInPath,
  NEVER,
  readByCondition,
  regex,
  scriptNames,
  sequence,
  standardMediaTypes,
  testsOf,
  text,
  transformCondition,
  variable,
  type Host,
  type Pattern,
} from "../../../src/built-in.js";
import { native, newScope, type Builder, type Scope } from "../tree/builder.js";
import { buildConditional } from "../rules/conditions.js";
import { isTypedByPath, lifetimesByName } from "./lifetime-by-name.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { nativeText } from "../rules/native-terms.js";
import { at, block, directive, group, raw, value, type Node } from "../tree/tree.js";
import { buildPieces, buildValue, setVariable } from "../rules/values.js";

/** Caddy cannot wait for the response's type, so it is worked out from the name beforehand. */
export const CONTENT_TYPE = ":content_type";

/** Stands for the types that no test tells apart, where one asks whether there is a type at all. */
const OTHER = "other";

/** The types that some condition asks about. */
function testedPatterns(host: Host): Pattern[] {
  const { response } = host;
  const [charset] = response.charset;
  const cases = [
    ...(lifetimesByName(host) ? [] : response.lifetime),
    ...response.headers,
    ...(charset?.kind === "choice" ? charset.cases : []),
  ];
  return cases
    .flatMap(({ when }) => testsOf(when))
    .flatMap((test) => {
      const match = asMatch(test);
      return match && isFact(match.subject, "contentType") ? [match.pattern] : [];
    });
}

const endingIn = (extensions: readonly string[]): Pattern =>
  sequence(literal("."), caseless(alternatives(extensions.map(literal))), END);

/** The `Content-Type` of each extension that the config speaks of, where nothing else goes by the type. */
function typesByExtension(host: Host): Map<string, string[]> | undefined {
  const { charset, headers, lifetime, mediaTypes } = host.response;
  const asking = [...headers, ...(lifetimesByName(host) ? [] : lifetime)];
  const isAsked = asking.some(({ when }) => hasFact(readByCondition(when), "contentType"));
  if (isAsked || !isTypedByPath(host)) return undefined;
  const own = mediaTypes[0]?.value;
  const byType = new Map<string, string[]>();
  for (const [extension, type] of new Map([...standardMediaTypes, ...(own ?? [])])) {
    const part = (read: Part): Text | undefined => (isFact([read], "contentType") ? text(type) : undefined);
    const name = constantOf(transformText(charset, { part, test: foldTest }));
    if (name === undefined) return undefined;
    if (type === "" || (name === "" && !own?.has(extension))) continue;
    const whole = name === "" ? type : `${type}; charset=${name}`;
    byType.set(whole, [...(byType.get(whole) ?? []), extension]);
  }
  return byType;
}

/** Gives files the types that the config names, where `findContentType` has left that to it. */
export function buildTypeMap(builder: Builder): Node[] {
  const byType = typesByExtension(builder.host);
  if (!byType || byType.size === 0) return [];
  const type = builder.once("type map", () => {
    const name = builder.fresh("type");
    const rows = [...byType].map(([whole, extensions]) =>
      directive(raw(`~${printRe2(endingIn(extensions)).source}`), whole.replaceAll("$", "$$$$")),
    );
    builder.maps.push(
      block(["map", value(at("path")), value(at(name))], [...rows, directive("default", "")]),
    );
    return name;
  });
  const set = (): Node[] => [block(["header", "Content-Type", value(at(type))], [directive("defer")])];
  return [group(buildConditional(builder, isSet(native(type)), [], set, newScope(), "typed"))];
}

/** Sets the variable, for the files whose type the config speaks of. A script or a listing is taken for a page. */
export function findContentType(builder: Builder): Node[] {
  const { host } = builder;
  if (typesByExtension(host)) return [];
  const { mediaTypes, forcedType } = host.response;
  const tested = testedPatterns(host);
  const outcomes = (type: string): string => tested.map((pattern) => findsMatch(pattern, type)).join();
  const standard = [...standardMediaTypes].flatMap(([extension, type]): [string, string][] =>
    outcomes(type) === outcomes("") ? [] : [[extension, outcomes(type) === outcomes(OTHER) ? OTHER : type]],
  );
  const byHeader = host.response.headers.find(({ when }) => hasFact(readByCondition(when), "contentType"));
  if (byHeader?.origin) builder.context.report(caddyDiagnostics["caddy-type-by-name"](byHeader.origin.span));
  const tables = mediaTypes.map((entry) => {
    const byType = new Map<string, string[]>();
    for (const [extension, type] of new Map([...standard, ...entry.value]))
      byType.set(type, [...(byType.get(type) ?? []), extension]);
    return {
      ...entry,
      value: choice(
        "type",
        [...byType].map(([type, extensions]) => ({
          when: matches(fact("path"), endingIn(extensions)),
          value: text(type),
        })),
      ),
    };
  });
  const isPage = any(
    matches(fact("path"), regex("/$")),
    namesInPath(matches(fact("fileName"), scriptNames(host)), "any"),
  );
  const type = choice("type", [
    ...(tested.length > 0 ? [{ when: isPage, value: text("text/html") }] : []),
    ...forcedType.map((entry) => ({
      ...entry,
      when: namesInPath(entry.when, "last"),
      value: entry.value === null ? choice("type", tables) : text(entry.value),
    })),
  ]);
  if (type.length === 0) return [];
  const scope = newScope();
  const assignment = setVariable(
    builder.variableName(CONTENT_TYPE),
    buildPieces(builder, nativeText(builder, type), scope),
  );
  return [group([...scope.before, assignment], { reason: "The media type, as Apache would give it." })];
}

/** For other files Caddy's table of types is the system's, as Apache's is. */
export function sendContentType(builder: Builder): Node[] {
  const { charset } = builder.host.response;
  const [part] = charset;
  const suffixes = (part?.kind === "choice" ? part.cases : [{ when: ALWAYS, value: charset }]).map(
    (entry) => ({
      ...entry,
      when: transformCondition(namesInPath(entry.when, "last"), {
        part: (read) => (isFact([read], "contentType") ? variable(CONTENT_TYPE) : undefined),
      }),
      value: entry.value.length > 0 ? text("; charset=", entry.value) : [],
    }),
  );
  const whole = nativeText(builder, text(variable(CONTENT_TYPE), choice("charset", suffixes)));
  const set = (inner: Scope): Node[] => [
    block(["header"], [directive("Content-Type", buildValue(builder, whole, inner)), directive("defer")]),
  ];
  const isKnown = testedPatterns(builder.host).some(
    (pattern) => findsMatch(pattern, "") !== findsMatch(pattern, OTHER),
  )
    ? matches(variable(CONTENT_TYPE), regex("/"))
    : isSet(variable(CONTENT_TYPE));
  return [group(buildConditional(builder, isKnown, [], set, newScope(), "typed"))];
}

const WEB_TYPES: Node = group(
  [
    directive("@web_text", "path_regexp", "web_text", raw("\\.(csv|vtt)$")),
    directive("header", "@web_text", "?Content-Type", value("text/", at("re.web_text.1"))),
    directive("@web_manifest", "path", "*.webmanifest"),
    directive("header", "@web_manifest", "?Content-Type", "application/manifest+json"),
  ],
  { reason: "Caddy knows these types only on a machine that has /etc/mime.types." },
);

const WITHOUT_CHARSET: Node = group(
  [block(["header", "Content-Type", raw("^(.*); charset=utf-8$"), raw("$1")], [directive("defer")])],
  { reason: "Caddy would call every text UTF-8, whatever the page itself says." },
);

/** Where the types that Caddy gives files by itself are not Apache's. */
export function correctOwnTypes({ host }: Builder): Node[] {
  const { assumptions, response } = host;
  if (!assumptions || ["csv", "vtt", "webmanifest"].some(assumptions.disk.hasExtension))
    return [WEB_TYPES, WITHOUT_CHARSET];
  const speaksOfTypes =
    response.charset.length > 0 ||
    response.mediaTypes.some((entry) => entry.value.size > 0) ||
    response.forcedType.some((entry) => entry.value !== null);
  if (speaksOfTypes || assumptions.disk.hasLegacyText()) return [WITHOUT_CHARSET];
  assumptions.state({ code: "utf-8-files", covers: NEVER });
  return [];
}
