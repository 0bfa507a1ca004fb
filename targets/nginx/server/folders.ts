import { proversForHosts, type Host } from "../../../src/built-in.js";
import { INTERNAL, type Builder } from "../tree/builder.js";
import { refusePaths } from "../rules/pass-frame.js";
import { literalRegex } from "../tree/regexes.js";
import {
  $,
  block,
  directive,
  group,
  pattern,
  read,
  set,
  value,
  type Directive,
  type Node,
  type Word,
} from "../tree/tree.js";

export interface ServerParts {
  /** What its locations inherit, apart from `response`. */
  readonly settings: readonly Node[];
  readonly response: readonly Node[];
  readonly pass: readonly Node[];
  readonly hasRules: boolean;
  readonly locations: readonly Node[];
  readonly readsUnset: boolean;
}

/* In a tree of many `.htaccess` files, a prefix location picks the folder first, so that a request meets no other folder's rules. */

function hasOuterAlternatives(source: string): boolean {
  let depth = 0;
  for (const character of source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/g, "")) {
    if (character === "|" && depth === 0) return true;
    depth += Number(character === "(") - Number(character === ")");
  }
  return false;
}

/** The regex for the same paths once `marker` stands before them. */
function behind(marker: string, source: string): string {
  if (!marker) return source;
  const start = /(?<![[\\])\^/g;
  if (source.startsWith("^") && source.match(start)?.length === 1 && !hasOuterAlternatives(source))
    return `^${literalRegex(marker)}${source.slice(1)}`;
  return `^${literalRegex(marker)}.*?(?:${source.replace(start, () => `(?<=^${literalRegex(marker)})`)})`;
}

/** Nested in a folder's location, each is a regex, and a prefix comes after the longer ones. */
function nested(locations: readonly Node[], marker: string): Node[] {
  const restore = marker ? [directive("rewrite", pattern(`^${literalRegex(marker)}(/.*)`), read("1"))] : [];
  const convert = (operator: Word, source: string, { body = [] }: Directive): Directive =>
    block(
      ["location", operator, pattern(behind(marker, source))],
      [...restore, ...body, ...(marker ? [directive("break")] : [])],
    );
  const regexes: Node[] = [];
  const prefixes: Node[] = [];
  let takesAll = false;
  for (const entry of locations) {
    const [location] = entry.kind === "group" ? entry.nodes : [];
    if (entry.kind !== "group" || location?.kind !== "directive") continue;
    const [, first = "", second] = location.words;
    takesAll ||= first === "/";
    if (typeof second === "object" && second.kind === "regex")
      regexes.push({ ...entry, nodes: [convert(first, second.source, location)] });
    else if (typeof first === "string")
      prefixes.unshift({ ...entry, nodes: [convert("~", `^${literalRegex(first)}`, location)] });
  }
  return [...regexes, ...prefixes, ...(marker && !takesAll ? [convert("~", "^/", block([], []))] : [])];
}

function buildFolder(folder: string, number: number, parts: ServerParts): Node[] {
  // Without its slash, so that the folder's own name is in it. Its config also holds for a neighbour that this takes in.
  const head = ["location", "^~", folder.slice(0, -1) || "/"];
  const settings = [...parts.settings, ...parts.response];
  if (!parts.hasRules) return [block(head, [...settings, ...nested(parts.locations, "")])];
  const marker = `${INTERNAL}in_${number}`;
  const handOver = directive("rewrite", pattern("^"), value(marker, $("uri")), "last");
  return [
    block(head, [...parts.response, ...parts.pass, handOver]),
    block(
      ["location", "^~", `${marker}/`],
      [directive("internal"), ...settings, ...nested(parts.locations, marker)],
    ),
  ];
}

export function buildFolders(top: Builder, build: (builder: Builder) => ServerParts): Node[] {
  const hosts: readonly { folder: string; host: Host }[] = [
    { folder: "/", host: top.host },
    ...(top.host.folders ?? []),
  ];
  const helpers = new Map<string, Node>();
  const nextProver = proversForHosts();
  const folders = hosts.flatMap(({ folder, host }, number) => {
    const builder = top.forFolder(host, nextProver());
    const parts = build(builder);
    for (const node of builder.http) top.http.push(node);
    for (const helper of builder.helpers) {
      const [location] = helper.kind === "group" ? helper.nodes : [helper];
      if (location?.kind !== "directive") continue;
      const key = JSON.stringify(location.words);
      const isShared = /\/(?:again|lookup|resume)\//.test(key);
      helpers.set(
        key,
        isShared ? helper : block(location.words, [...parts.response, ...(location.body ?? [])]),
      );
    }
    return buildFolder(folder, number, parts);
  });
  return [
    group([directive("uninitialized_variable_warn", "off")]),
    refusePaths(["[\\r\\n]", `^${literalRegex(INTERNAL)}`]),
    // NGINX refuses to read a variable that nothing sets.
    ...(helpers.has(JSON.stringify(["location", "^~", `${INTERNAL}again/`])) ? [] : [set("rewritten", "")]),
    ...folders,
    ...helpers.values(),
  ];
}
