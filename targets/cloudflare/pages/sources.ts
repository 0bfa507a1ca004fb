import {
  ANYTHING,
  conjuncts,
  disjuncts,
  END,
  fact,
  isFact,
  literal,
  matches,
  regex,
  sequence,
  START,
  unescapePath,
  ALL_BYTES,
  bytesIn,
  isAnyByte,
  type Condition,
  type Pattern,
  type Prover,
} from "../../../src/built-in.js";

/** A piece of a source, with the groups that it stands in. A literal is percent-encoded. */
interface Token {
  readonly kind: "literal" | "splat" | "segment" | "start" | "end";
  readonly text: string;
  readonly groups: readonly number[];
}

/** A path as `_redirects` and `_headers` write it: literals, at most one `*`, and `:name` for a whole segment. */
export interface Source {
  readonly text: string;
  readonly tokens: readonly Token[];
  readonly isStatic: boolean;
  /** Holds for just the requests that it takes. */
  readonly when: Condition;
  /** The name under which the rule reads the tokens' groups. */
  readonly binds: string | undefined;
}

const MOST_SOURCES = 32;
const NOT_SLASH = ALL_BYTES ^ (1n << 47n);
const SEGMENT = regex("[^/]+");

const token = (kind: Token["kind"], text = ""): Token => ({ kind, text, groups: [] });

/** As a browser sends it. */
const encode = (bytes: string): string =>
  bytes.replace(
    /[^!-~]|["#%<>?`{}\\]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );

/** The ways to match, in the order that PCRE tries them. Letters are taken as written. */
function expand(pattern: Pattern, isOrdered: boolean): Token[][] | undefined {
  switch (pattern.kind) {
    case "bytes":
      return [[token("literal", encode(pattern.bytes))]];
    case "set": {
      // A bare dot in a file's name is nearly always meant as one.
      if (isAnyByte(pattern)) return [[token("literal", ".")]];
      const bytes = bytesIn(pattern.members).map((byte) => String.fromCharCode(byte));
      return bytes.length > 10 ? undefined : bytes.map((byte) => [token("literal", encode(byte))]);
    }
    case "anchor":
      return pattern.at === "start" || pattern.at === "end" ? [[token(pattern.at)]] : undefined;
    case "case":
      return expand(pattern.body, isOrdered);
    case "group":
      return expand(pattern.body, isOrdered)?.map((way) =>
        way.map((one) => ({ ...one, groups: [...one.groups, pattern.index] })),
      );
    case "alternatives": {
      const options = pattern.options.map((option) => expand(option, isOrdered));
      return options.every((ways) => ways !== undefined) ? options.flat() : undefined;
    }
    case "sequence":
      return pattern.items.reduce<Token[][] | undefined>(
        (ways, item) => {
          const next = ways && expand(item, isOrdered);
          if (!ways || !next || ways.length * next.length > MOST_SOURCES) return undefined;
          // After a wildcard, its length decides between the ways, and not their order.
          if (isOrdered && next.length > 1 && ways.flat().some(({ kind }) => kind === "splat"))
            return undefined;
          return ways.flatMap((way) => next.map((rest) => [...way, ...rest]));
        },
        [[]],
      );
    case "repeat": {
      const { body, min, max, mode } = pattern;
      if (mode !== "greedy") return undefined;
      if (min === 0 && max === 1) return expand(body, isOrdered)?.concat([[]]);
      if (max !== Infinity || body.kind !== "set" || min > 1) return undefined;
      if (body.members === NOT_SLASH) return min === 1 ? [[token("segment")]] : [[token("segment")], []];
      if (!isAnyByte(body)) return undefined;
      return min === 0
        ? [[token("splat")]]
        : [[token("segment"), token("literal", "/"), token("splat")], [token("segment")]];
    }
    default:
      return undefined;
  }
}

/** Spells out what a missing anchor leaves open. */
function anchored(way: readonly Token[], isOrdered: boolean): Token[][] {
  const inner = way.filter(({ kind, text }) => kind !== "literal" || text !== "");
  const hasStart = inner[0]?.kind === "start" && inner.shift() !== undefined;
  const hasEnd = inner.at(-1)?.kind === "end" && inner.pop() !== undefined;
  if (!hasEnd && inner.at(-1)?.kind !== "splat") inner.push(token("splat"));
  const slash = token("literal", "/");
  const [first] = inner;
  if (first?.kind === "splat") return [[{ ...slash, groups: first.groups }, ...inner]];
  if (hasStart) return [inner];
  if (isOrdered) return [];
  return [...(first?.text.startsWith("/") ? [inner] : []), [slash, token("splat"), ...inner]];
}

function sourceOf(way: readonly Token[], binds: string | undefined): Source | undefined {
  const count = (kind: Token["kind"], end = way.length): number =>
    way.slice(0, end).filter((one) => one.kind === kind).length;
  const tokens = way.map((one, at) =>
    one.kind === "literal"
      ? one
      : { ...one, text: one.kind === "splat" ? ":splat" : `:part${count("segment", at + 1)}` },
  );
  const isSound = tokens.every(({ kind, text }, at) => {
    if (kind === "literal") return !/[*:]/.test(text);
    if (kind === "segment")
      return tokens[at - 1]?.text.endsWith("/") && (tokens[at + 1]?.text ?? "/").startsWith("/");
    return kind === "splat";
  });
  const text = tokens.map((one) => (one.kind === "splat" ? "*" : one.text)).join("");
  if (
    !isSound ||
    count("splat") > 1 ||
    count("segment") > 9 ||
    !text.startsWith("/") ||
    /\/\.{0,2}\/|\/\.\.?$/.test(text)
  )
    return undefined;
  const parts = tokens.map((one) =>
    one.kind === "literal" ? literal(unescapePath(one.text)) : one.kind === "splat" ? ANYTHING : SEGMENT,
  );
  const when = matches(fact("path"), sequence(START, ...parts, END));
  return { text, tokens, isStatic: count("literal") === tokens.length, when, binds };
}

/**
 * Sources for which the condition always holds; they may not cover it. `isOrdered` asks that the first to match
 * also captures what the pattern would.
 */
export function sourcesOf(when: Condition, isOrdered: boolean, prover: Prover): Source[] {
  const tests = conjuncts(when).flatMap((part) => (isOrdered ? [part] : disjuncts(part)));
  const found = tests.flatMap((test) => {
    if (
      test.kind === "equals" &&
      isFact(test.left, "path") &&
      test.right.length === 1 &&
      test.right[0]?.kind === "literal"
    )
      return [{ ways: expand(sequence(START, literal(test.right[0].text), END), false), binds: undefined }];
    if (test.kind !== "matches" || !isFact(test.subject, "path")) return [];
    return [{ ways: expand(test.pattern, isOrdered), binds: test.binds }];
  });
  const sources = [
    ...found.flatMap(({ ways = [], binds }) =>
      ways.flatMap((way) => anchored(way, isOrdered)).map((way) => sourceOf(way, binds)),
    ),
    sourceOf([token("literal", "/"), token("splat")], undefined),
  ].filter((source) => source !== undefined);
  return sources.filter(
    (source, at) =>
      sources.findIndex(({ text }) => text === source.text) === at && prover.implies(source.when, when),
  );
}
