import {
  asMatch,
  asOnePattern,
  conjuncts,
  findsMatch,
  fixedStrings,
  groupBySubject,
  isFact,
  matches,
  printRe2,
  soleSubject,
  text,
  type Condition,
  type Test,
  type Text,
} from "../../../src/built-in.js";
import type { Builder, Scope } from "../tree/builder.js";
import { block, directive, raw, type Directive, type Node, type Piece, type Word } from "../tree/tree.js";
import { buildValue, headerName, subjectPieces } from "./values.js";

type Match = Test & { kind: "matches" };
type OnDisk = Test & { kind: "onDisk" };

const celString = (source: string): string =>
  `"${source.replace(/[^\w ./:=&@,;~+*-]/g, (character) => (character > "\x7f" ? character : `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`))}"`;

function celText(pieces: readonly Piece[]): string {
  const terms = pieces.map((piece) =>
    typeof piece === "string" ? celString(piece) : `{${piece.placeholder}}`,
  );
  return terms.length > 1 ? `(${terms.join(" + ")})` : (terms[0] ?? '""');
}

/** The header that a text is, in Caddy's spelling. */
export function headerOf([part, ...rest]: Text): string | undefined {
  return part?.kind === "requestHeader" && rest.length === 0 && /^[\w-]+$/.test(part.name)
    ? headerName(part.name)
    : undefined;
}

export const patternWord = ({ pattern }: Match): Word => raw(printRe2(pattern).source || "^");

function matchLine(builder: Builder, match: Match, scope: Scope): Directive {
  const { subject, pattern } = match;
  const header = headerOf(subject);
  const fixed = fixedStrings(pattern);
  const words = fixed && !fixed.ignoreCase && fixed.strings.length > 0 ? fixed.strings : undefined;
  const [part] = subject;
  if (isFact(subject, "path")) return directive("path_regexp", patternWord(match));
  // `header_regexp` never matches a header that is absent, which for Apache is empty.
  if (header && !findsMatch(pattern, "")) return directive("header_regexp", header, patternWord(match));
  if (isFact(subject, "method") && words?.every((word) => /^[A-Z]+$/.test(word)))
    return directive("method", ...words);
  if (isFact(subject, "scheme") && findsMatch(pattern, "http") !== findsMatch(pattern, "https")) {
    return directive("protocol", findsMatch(pattern, "https") ? "https" : "http");
  }
  const [only = ""] = words ?? [];
  if (
    part?.kind === "variable" &&
    !part.name.startsWith("$") &&
    subject.length === 1 &&
    words?.length === 1 &&
    /^\w*$/.test(only)
  ) {
    return directive("vars", builder.variableName(part.name), {
      kind: "value",
      pieces: [only],
      quoted: !/^[a-z]/.test(only),
    });
  }
  const tested = celText(subjectPieces(builder, subject, scope));
  return directive(
    "expression",
    raw(
      words?.length === 1
        ? `${tested} == ${celString(only)}`
        : `${tested}.matches(r"${printRe2(pattern).source}")`,
    ),
  );
}

/** The `file` matcher reads a name as a glob, in which a sign between brackets stands for itself. */
const withoutGlobs = (path: Text): Text =>
  path.map((part) =>
    part.kind === "literal"
      ? { ...part, text: part.text.replace(/[*?[\\]/g, (sign) => `[${sign === "\\" ? "\\\\" : sign}]`) }
      : part,
  );

const isInRoot = (path: Text): boolean => isFact(path.slice(0, 1), "documentRoot");

/** Caddy takes a name with a slash at its end for a folder, and any other for a file. */
export function fileLine(builder: Builder, candidates: readonly Text[], scope: Scope): Directive {
  const areInRoot = candidates.every(isInRoot);
  const names = candidates.map((path) =>
    buildValue(builder, withoutGlobs(areInRoot ? path.slice(1) : path), scope),
  );
  return areInRoot
    ? directive("file", ...names)
    : block(["file"], [directive("root", "/"), directive("try_files", ...names)]);
}

const namesOf = ({ test, filePath }: OnDisk): Text[] => [
  ...(test === "folder" ? [] : [filePath]),
  ...(test === "folder" || test === "exists" ? [text(filePath, "/")] : []),
];

function testLine(builder: Builder, test: Test, scope: Scope): Directive {
  const match = asMatch(test);
  if (match) return matchLine(builder, match, scope);
  switch (test.kind) {
    case "onDisk":
      return fileLine(builder, namesOf(test), scope);
    case "inNetwork":
      return directive("remote_ip", ...test.networks);
    case "equals": {
      const [left, right] = [test.left, test.right].map(
        (side) => celText(subjectPieces(builder, side, scope)) + (test.ignoreCase ? ".lowerAscii()" : ""),
      );
      return directive("expression", raw(`${left} == ${right}`));
    }
    default:
      throw new Error(`A test of kind ${test.kind} was not put in Caddy's terms.`);
  }
}

const negated = (lines: readonly Directive[]): Directive => {
  const [only] = lines;
  return only && lines.length === 1 && (!only.body || only.words.at(-1) === "file")
    ? { ...only, words: ["not", ...only.words] }
    : block(["not"], lines);
};

/** Tests of one subject that are all alternatives become one regex. */
function merged(builder: Builder, options: readonly Condition[]): Condition[] {
  const positive = options.filter((option) => option.kind !== "not" && !("of" in option));
  const groups = groupBySubject(positive, "any").map((same) => {
    const subject = same.kind === "any" ? soleSubject(same) : undefined;
    return subject ? matches(subject, asOnePattern(builder.prover, same)) : same;
  });
  return [...groups, ...options.filter((option) => !positive.includes(option))];
}

/** The lines of a matcher set. It holds one matcher of each kind, but any number of `not`s. */
export function matcherLines(
  builder: Builder,
  when: Condition,
  scope: Scope,
  taken = new Set<unknown>(),
): Directive[] {
  const parts = conjuncts(when);
  const refused = parts.flatMap((part) => (part.kind === "not" ? [part.test] : []));
  const once = (line: Directive): Directive =>
    taken.size < taken.add(line.words[0]).size ? line : negated([negated([line])]);
  /** One line for each alternative, or for several where one matcher can test them all. */
  const eachOf = (options: readonly Condition[]): Directive[][] => {
    const files = options.filter(
      (option): option is OnDisk => option.kind === "onDisk" && isInRoot(option.filePath),
    );
    const others = merged(
      builder,
      options.filter((option) => !files.includes(option as OnDisk)),
    );
    return [
      ...others.map((option) => matcherLines(builder, option, scope)),
      ...(files.length > 0 ? [[fileLine(builder, files.flatMap(namesOf), scope)]] : []),
    ];
  };
  const lines = parts.flatMap((part): Directive[] => {
    if (part.kind === "not") return [];
    if (part.kind === "constant") return [directive("expression", "false")];
    if (!("of" in part)) return [once(testLine(builder, part, scope))];
    const options = eachOf(part.of);
    const [only] = options.flat();
    return only && options.flat().length === 1 && only.words[0] !== "not"
      ? [once(only)]
      : [block(["not"], options.map(negated))];
  });
  return [...lines, ...eachOf(refused).map(negated)];
}

export function defineMatcher(name: string, lines: readonly Directive[]): Node {
  const [only] = lines;
  return only && lines.length === 1 && (!only.body || only.words.at(-1) === "file")
    ? { ...only, words: [`@${name}`, ...only.words] }
    : block([`@${name}`], lines);
}
