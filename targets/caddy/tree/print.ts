import { commentLines, TreePrinter, type Diagnostic, type TargetContext } from "../../../src/built-in.js";
import {
  block,
  directive,
  group,
  raw,
  value,
  type Directive,
  type Node,
  type Piece,
  type Word,
} from "./tree.js";

/** Caddy's own escape, `\{`, loses its backslash at each `import`, so these signs are read from placeholders. */
const SIGNS: ReadonlyMap<string, string> = new Map([
  ["}", "close_brace"],
  ["{", "open_brace"],
  ["\\", "backslash"],
]);

/** What Caddy could take for a placeholder or a shorthand for one. */
const PLACEHOLDER =
  /\{(?:(?:args|block|cookie|env|err|file|file_match|header|http|labels|path|query|re|resp|rp|system|time|vars)[.[]|[%?]?[a-z_]+\})/;
/** Between double quotes, a backslash cannot be written before a quote or at the end. */
const UNQUOTABLE = /\\(?="|$)/;
const TOO_PLAIN = /^$|^[#`]|[\s\u0085"<]|\\$/;

const isUnquotable = (text: string): boolean => text.includes("`") && UNQUOTABLE.test(text);

/** Whether a plain word would change as Caddy reads it. */
export const needsSigns = (text: string): boolean =>
  PLACEHOLDER.test(text) || /^[{}]$|\\[{}]/.test(text) || isUnquotable(text);

/** Undefined for a word that is printed as it is. */
function piecesOf(word: Word): Piece[] | undefined {
  if (typeof word === "string" ? !needsSigns(word) : word.kind === "raw") return undefined;
  const joined: Piece[] = [];
  for (const piece of typeof word !== "string" && word.kind === "value" ? word.pieces : [word as string]) {
    const last = joined.at(-1);
    if (typeof piece === "string" && typeof last === "string") joined[joined.length - 1] = last + piece;
    else if (piece !== "") joined.push(piece);
  }
  const hasBacktick = joined.some((piece) => typeof piece === "string" && piece.includes("`"));
  const signs = hasBacktick ? /(\{|\\)/ : /(\{|\\(?=\\*(?:[{}]|$)))/;
  return joined.flatMap((piece) => {
    if (typeof piece !== "string") return piece;
    const parts = piece === "}" && joined.length === 1 ? ["", piece] : piece.split(signs);
    return parts.map((part, at) => (at % 2 === 1 ? { placeholder: SIGNS.get(part) ?? "" } : part));
  });
}

function quote(text: string, prefersBackticks: boolean): string {
  const takesBackticks = !text.includes("`") && (prefersBackticks || /["\\]/.test(text));
  return takesBackticks ? `\`${text}\`` : `"${text.replaceAll('"', '\\"')}"`;
}

function printWord(word: Word): string {
  const isRaw = typeof word !== "string" && word.kind === "raw";
  const text =
    piecesOf(word)
      ?.map((piece) => (typeof piece === "string" ? piece : `{${piece.placeholder}}`))
      .join("") ?? (isRaw ? word.source : (word as string));
  const isForced = typeof word !== "string" && word.kind === "value" && word.quoted === true;
  const token = isForced || TOO_PLAIN.test(text) ? quote(text, isRaw) : text;
  // `{$NAME}` is read from the environment before anything is parsed. A variable without a name gives its default.
  return token.replaceAll("{$", () => "{$:{}$");
}

function usesSigns(node: Node): boolean {
  if (node.kind === "group") return node.nodes.some(usesSigns);
  const names = [...SIGNS.values()];
  const isSign = (piece: Piece) => typeof piece !== "string" && names.includes(piece.placeholder);
  return node.words.some((word) => piecesOf(word)?.some(isSign)) || (node.body ?? []).some(usesSigns);
}

/** Defines the placeholders that stand for braces and backslashes, if the nodes need them. */
export function signsFor(nodes: readonly Node[]): Node[] {
  if (!nodes.some(usesSigns)) return [];
  const outputs = [...SIGNS.values()].map((placeholder) => value({ placeholder }));
  const row = directive(raw("~(.)(.)(.)"), raw("${1}"), raw("${2}"), raw("${3}"));
  return [
    group([block(["map", raw([...SIGNS.keys()].join("")), ...outputs], [row])], {
      reason: "An escaped brace would not outlast an import.",
    }),
  ];
}

class Printer extends TreePrinter<Directive> {
  #depth = 0;

  /** Caddy reads `{$NAME}` even in a comment, up to the next closing brace on any line. */
  override comment(lines: readonly string[]): string[] {
    return commentLines(lines.map((line) => line.replaceAll("{$", () => "{ $")));
  }

  /** After a backslash, a comment at the end of a line joins the next line to it. */
  protected override fitsAtLineEnd(comment: string): boolean {
    return !comment.includes("\\");
  }

  protected directive({ words, body }: Directive): string[] {
    const head = words.map(printWord);
    if (!body) return [head.join(" ")];
    this.#depth++;
    const isSpaced = this.#depth === 1 || (this.#depth === 2 && words[0] === "route");
    const lines = this.print(body, isSpaced && words.length > 0);
    this.#depth--;
    return [[...head, "{"].join(" "), ...lines.map((line) => line && `\t${line}`), "}"];
  }
}

/** A warning stands by the lines that it is about, or else under the heading. */
export function printFile(
  heading: readonly string[],
  nodes: readonly Node[],
  diagnostics: readonly Diagnostic[],
  sourceMap?: TargetContext["sourceMap"],
): string {
  const printer = new Printer(diagnostics);
  const body = printer.print(nodes);
  const top = [...printer.comment([...heading, ...printer.unplacedWarnings()]), ""];
  if (sourceMap) for (const mapping of printer.takeMappings(top.length)) sourceMap.push(mapping);
  return [...top, ...body, ""].join("\n");
}
