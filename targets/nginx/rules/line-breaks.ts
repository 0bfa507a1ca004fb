import { fact, matches, regex } from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { directivesIn, hasDirective, pattern, type Directive, type Node, type Word } from "../tree/tree.js";

/*
 * `%0A` in a URL puts a line break in `$uri`. There it could start a header, and it fools a regex: in NGINX `.` stops
 * at it, and `$` also matches before a last one. A site where it can do neither needs no guard against it.
 */

export const LINE_BREAK = "[\\r\\n]";

/** With more regexes to mend, the guard is easier to read. */
const MOST_MENDED = 6;
const PATHS = ["uri", "request_filename", "fastcgi_script_name"];
/** An escape, a class, or a sign whose meaning differs. */
const TOKEN = /\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|[.$]/g;

const sourceOf = (word: Word | undefined): string | undefined =>
  typeof word === "object" && word.kind === "regex" ? word.source : undefined;
const piecesOf = (word: Word | undefined) =>
  typeof word === "object" && word.kind === "value" ? word.pieces : [];
const namesIn = (word: Word | undefined): string[] =>
  piecesOf(word).flatMap((piece) => (typeof piece === "string" ? [] : piece.variable));
const tokensOf = (source: string): string[] => source.match(TOKEN) ?? [];
const takesBreak = (source: string): boolean =>
  tokensOf(source).some((token) => /^\.|^\[\^|\\[sWDxnr]|\[:/.test(token));
const hasNegation = (source: string): boolean => /\(\?<?!/.test(source);
const isGuard = ({ words }: Directive): boolean => words[0] === "if" && sourceOf(words[3]) === LINE_BREAK;
const isRedirect = ({ words }: Directive): boolean => words[3] === "permanent" || words[3] === "redirect";
const holdsOnly = ({ body = [] }: Directive, ...names: string[]): boolean =>
  directivesIn(body).every(({ words }) => names.some((name) => words[0] === name));

/** Follows the decoded path through the variables of one server. */
class PathReaders {
  readonly #names = new Set(PATHS);

  constructor(directives: readonly Directive[]) {
    for (let known = 0; known < this.#names.size;) {
      known = this.#names.size;
      for (const name of directives.flatMap((node) => this.#filledBy(node))) this.#names.add(name);
    }
  }

  reads(word: Word | undefined): boolean {
    return namesIn(word).some((name) => this.#names.has(name));
  }

  /** The regexes that the directive tries on the path. */
  regexesOf({ words, body = [] }: Directive): Word[] {
    const [name, subject] = words;
    const isOnPath = name === "rewrite" || name === "location" || this.reads(subject);
    const own = name === "map" ? directivesIn(body).flatMap((row) => row.words) : words;
    return isOnPath ? own.filter((word) => sourceOf(word) !== undefined) : [];
  }

  /** Whether a line break could get past this directive, to a header, a query or a joined key. */
  leaks(node: Directive): boolean {
    const [name, ...rest] = node.words;
    const isJoined = (word: Word | undefined): boolean =>
      this.reads(word) && piecesOf(word).some((piece) => typeof piece === "string" && piece.includes("\n"));
    const isWide = name === "rewrite" && takesBreak(sourceOf(rest[0]) ?? "");
    const inQuery = (word: Word): boolean => {
      const pieces = piecesOf(word);
      const at = pieces.findIndex((piece) => typeof piece === "string" && piece.includes("?"));
      const names = at < 0 ? [] : namesIn({ kind: "value", pieces: pieces.slice(at) });
      return names.some((read) => this.#names.has(read) || (isWide && /^\d$/.test(read)));
    };
    if (name === "if" || name === "fastcgi_param") return false;
    if (name === "set" || name === "map") return rest.some(isJoined);
    if (name === "try_files" || (name === "rewrite" && !isRedirect(node))) return rest.some(inQuery);
    if (name === "rewrite") return this.reads(rest[1]) || rest.some(inQuery);
    return (
      name === "proxy_pass" ||
      rest.some((word) => this.reads(word) || namesIn(word).some((read) => /^\d$/.test(read)))
    );
  }

  #filledBy(node: Directive): string[] {
    const { words, body = [] } = node;
    const captures = this.regexesOf(node)
      .map((word) => sourceOf(word) ?? "")
      .filter(takesBreak)
      .flatMap((source) => source.match(/(?<=\(\?<)\w+/g) ?? []);
    if (words[0] === "set" && this.reads(words[2])) return namesIn(words[1]);
    const isCarried = (word: Word | undefined): boolean =>
      this.reads(word) || namesIn(word).some((name) => /^\d$/.test(name));
    const carries = words[0] === "map" && hasDirective(body, (row) => isCarried(row.words[1]));
    return carries ? [...captures, ...namesIn(words[2])] : captures;
  }
}

/** The regex as Apache reads it. Without `endsExactly`, it takes a path with a last line break for that path. */
function mend(word: Word, endsExactly: boolean): string {
  const given = sourceOf(word) ?? "";
  // It was written with line breaks in mind.
  if (tokensOf(given).includes("\\z")) return given;
  const source = endsExactly ? given.replace(TOKEN, (token) => (token === "$" ? "\\z" : token)) : given;
  if (!tokensOf(source).includes(".")) return source;
  return source.replace(/^(~\*?)?(?:\(\?(i)\))?/, "$1(?$2s)");
}

function rebuilt(nodes: readonly Node[], mended: ReadonlyMap<Word, Word>): Node[] {
  return nodes.flatMap((node): Node[] => {
    if (node.kind === "group") {
      const inner = rebuilt(node.nodes, mended);
      return inner.length === 0 && node.nodes.length > 0 ? [] : [{ ...node, nodes: inner }];
    }
    if (isGuard(node)) return [];
    const words = node.words.map((word) => mended.get(word) ?? word);
    return [{ ...node, words, ...(node.body && { body: rebuilt(node.body, mended) }) }];
  });
}

/** Whether it does no harm for the directive to take a path with a last line break for that path. */
function mayOvermatch(node: Directive, guardsPlaces: boolean): boolean {
  const [name, , operator] = node.words;
  if (node.words.some((word) => hasNegation(sourceOf(word) ?? ""))) return false;
  if (name === "map")
    return (
      namesIn(operator).some((result) => result.startsWith("refused_")) &&
      !hasDirective(node.body ?? [], (row) => hasNegation(sourceOf(row.words[0]) ?? ""))
    );
  if (name === "if") return (operator === "~" || operator === "~*") && holdsOnly(node, "return");
  if (name !== "location") return name === "rewrite";
  return !guardsPlaces || holdsOnly(node, "deny", "return");
}

/** The regexes on the path that must change, each with its new form. */
function mendings(directives: readonly Directive[], path: PathReaders): Map<Word, Word> {
  const locations = directives.filter(({ words }) => words[0] === "location");
  const inLocations = new Set(directivesIn(locations));
  const guardsPlaces = hasDirective(
    locations.filter(({ words }) => sourceOf(words[2]) !== "/\\.ht"),
    ({ words }) => words[0] === "deny" || words[0] === "allow" || words[0] === "auth_basic",
  );
  // A path that such a test lets by for its line break must not then be rewritten as if it had none.
  const hasExactTest = directives.some(
    (node) =>
      !inLocations.has(node) &&
      (node.words[0] === "rewrite" || node.words.some((word) => path.reads(word))) &&
      !mayOvermatch(node, guardsPlaces),
  );
  const mended = new Map<Word, Word>();
  for (const node of directives) {
    const isRewrite = node.words[0] === "rewrite" && !isRedirect(node) && !inLocations.has(node);
    for (const word of path.regexesOf(node)) {
      const source = mend(word, !mayOvermatch(node, guardsPlaces) || (isRewrite && hasExactTest));
      if (source !== sourceOf(word)) mended.set(word, pattern(source));
    }
  }
  return mended;
}

/** The inside of a server block, with either its guard against line breaks or regexes that need none. */
export function proofAgainstLineBreaks(builder: Builder, nodes: readonly Node[]): readonly Node[] {
  const hasGuard = hasDirective(
    nodes,
    ({ words }) => words[0] === "if" && sourceOf(words[3])?.startsWith(LINE_BREAK) === true,
  );
  if (!hasGuard) {
    const locations = directivesIn(nodes).filter(({ words }) => words[0] === "location");
    return rebuilt(nodes, mendings(locations, new PathReaders([])));
  }
  const { assumptions } = builder.host;
  if (!assumptions || !hasDirective(nodes, isGuard)) return nodes;
  const maps = directivesIn(builder.http).filter(({ words }) => words[0] === "map");
  const directives = [...maps, ...directivesIn(nodes).filter((node) => !isGuard(node))];
  const path = new PathReaders(directives);
  if (directives.some((node) => path.leaks(node))) return nodes;
  const mended = mendings(directives, path);
  if (mended.size > MOST_MENDED) return nodes;
  assumptions.state({ code: "no-line-break", covers: matches(fact("path"), regex(LINE_BREAK)) });
  builder.http.splice(0, Infinity, ...rebuilt(builder.http, mended));
  return rebuilt(nodes, mended);
}
