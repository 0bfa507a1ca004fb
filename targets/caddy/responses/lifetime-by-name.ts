import {
  any,
  asOnePattern,
  fact,
  literal,
  namesInPath,
  regex,
  foldTest,
  isAlways,
  isFact,
  isNever,
  isProgram,
  matches,
  printRe2,
  scriptNames,
  standardMediaTypes,
  text,
  transformCondition,
  type Case,
  type Host,
  type Lifetime,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { at, block, directive, group, raw, value, type Node } from "../tree/tree.js";

type Entry = Case<Lifetime | null>;

/** The lifetimes of a site where a file's extension decides. */
interface ByName {
  readonly extensions: ReadonlyMap<string, Entry | undefined>;
  readonly page: Entry | undefined;
  readonly other: Entry | undefined;
}

const secondsOf = (entry: Entry | undefined): number =>
  entry?.value ? Math.max(0, entry.value.seconds) : -1;

/** Whether the path's extension tells a file's type until the answer is sent. An alias changes the path before that. */
export const isTypedByPath = ({ assumptions, response, serving }: Host): boolean =>
  assumptions !== undefined &&
  serving.alias.length === 1 &&
  response.mediaTypes.every(({ when }) => isAlways(when)) &&
  response.forcedType.every((entry) => !entry.value);

/** Undefined unless a script's answer can be taken for a page, which must never give it a longer life. */
export function lifetimesByName(host: Host): ByName | undefined {
  const { response, serving, steps } = host;
  const { lifetime, mediaTypes } = response;
  const hasBackEnd =
    serving.handler.some(({ value: handler }) => handler.kind === "proxy" || isProgram(handler)) ||
    steps.some(({ actions }) => actions.some(({ kind }) => kind === "proxy"));
  if (hasBackEnd || !isTypedByPath(host)) return undefined;
  const decide = (entry: Entry, type: string) =>
    transformCondition(entry.when, {
      part: (part) => (isFact([part], "contentType") ? text(type) : undefined),
      test: foldTest,
    });
  const entries = new Map<string, Entry | undefined>();
  const types = new Map([...standardMediaTypes, ...(mediaTypes[0]?.value ?? [])]);
  for (const type of new Set(["", "text/html", "other/other", ...types.values()])) {
    const entry = lifetime.find((one) => !isNever(decide(one, type)));
    if (entry && !isAlways(decide(entry, type))) return undefined;
    entries.set(type, entry);
  }
  const [page, other] = [entries.get("text/html"), entries.get("other/other")];
  const extensions = new Map([...types].map(([extension, type]) => [extension, entries.get(type)]));
  const isShortest = [other, ...lifetime.filter((entry) => entry.value)].every(
    (entry) => Math.max(0, secondsOf(entry)) >= secondsOf(page),
  );
  const isTypeless = secondsOf(entries.get("")) === secondsOf(other);
  const differs = lifetime.some((entry) => !isAlways(entry.when));
  return isShortest && isTypeless && differs ? { extensions, page, other } : undefined;
}

/** A map from the path to the value of `Cache-Control`. `isWhole` says that every path has one. */
export function buildLifetimeMap(
  builder: Builder,
  { extensions, page, other }: ByName,
): { map: Node; name: string; isWhole: boolean } {
  const { host } = builder;
  const age = (entry: Entry | undefined): string => (entry?.value ? `max-age=${secondsOf(entry)}` : "");
  const rows = new Map<string, { origin: Entry["origin"]; names: string[] }>();
  for (const [extension, entry] of extensions) {
    if (age(entry) === age(other)) continue;
    const row = rows.get(age(entry)) ?? { origin: entry?.origin, names: [] };
    rows.set(age(entry), row);
    row.names.push(printRe2(literal(extension)).source);
  }
  const isScript = matches(fact("fileName"), scriptNames(host));
  host.assumptions?.state({ code: "scripts-send-pages", covers: isScript });
  const pages = asOnePattern(
    builder.prover,
    any(namesInPath(isScript, "any"), matches(fact("path"), regex("/$"))),
  );
  const name = builder.fresh("lifetime");
  const lines = [
    // Path info may end like any file.
    directive(raw(`~${printRe2(pages).source}`), age(page)),
    ...[...rows].map(([result, { origin, names }]) =>
      group([directive(raw(`~(?i)\\.(?:${names.join("|")})$`), result)], { origin }),
    ),
    directive("default", age(other)),
  ];
  return {
    map: block(["map", value(at("path")), value(at(name))], lines),
    name,
    isWhole: ![age(page), age(other), ...rows.keys()].includes(""),
  };
}
