import type { Diagnostic, Span } from "../../src/plugin.js";
import type { Directive, Group, Node, Piece, Word } from "./tree.js";

const INDENT = "    ";
const WIDTH = 100;
const CONTROLS: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** NGINX has no escape for a dollar sign, so it is read from this variable. */
export const DOLLAR = "dollar";

function printPieces(pieces: readonly Piece[]): string {
  const flat = pieces.flatMap((piece): Piece[] =>
    typeof piece === "string"
      ? piece.split(/(\$)/).flatMap((part) => (part === "$" ? { variable: DOLLAR } : part || []))
      : [piece],
  );
  return flat
    .map((piece, at) => {
      if (typeof piece === "string") return piece;
      const next = flat[at + 1];
      const runsOn = typeof next === "string" && /^\w/.test(next) && !/^\d$/.test(piece.variable);
      return runsOn ? `\${${piece.variable}}` : `$${piece.variable}`;
    })
    .join("");
}

function printWord(word: Word): string {
  const isRegex = typeof word !== "string" && word.kind === "regex";
  const plain =
    typeof word === "string" ? word : word.kind === "regex" ? word.source : printPieces(word.pieces);
  // NGINX unescapes even outside quotes. In a regex, `\n` means the same whether NGINX or PCRE reads it.
  const escaped = plain
    .replace(/\\(["'\\nrt]|$)/g, (pair, next: string) => {
      if (next === "\\") return "\\\\\\\\";
      return isRegex && /[nrt]/.test(next) ? pair : `\\${pair}`;
    })
    .replace(/[\n\r\t]/g, (control) => CONTROLS[control] ?? control);
  const needsQuotes =
    plain === "" ||
    (isRegex ? /[\s"';{}#]|\\[rn]/.test(plain) : /[\s"';{}#]/.test(plain.replace(/\$\{\w+\}/g, "")));
  return needsQuotes ? `"${escaped.replaceAll('"', '\\"')}"` : escaped;
}

function printHead({ words }: Directive): string {
  const [name, ...args] = words.map(printWord);
  return words[0] === "if" && args.length > 0 ? `if (${args.join(" ")})` : [name, ...args].join(" ");
}

function wrap(paragraph: string): string[] {
  const lines = [""];
  for (const word of paragraph.split(" ")) {
    const last = lines.at(-1) ?? "";
    if (last && last.length + word.length >= WIDTH) lines.push(word);
    else lines[lines.length - 1] = last ? `${last} ${word}` : word;
  }
  return lines;
}

/** NGINX refuses a line that outgrows its 4 KB buffer, even in a comment. */
export const commentLines = (lines: readonly string[]): string[] =>
  lines
    .flatMap((line) => line.replace(/\p{Cc}/gu, " ").match(/.{1,900}/gsu) ?? [""])
    .map((line) => `# ${line}`.trimEnd());

export const place = ({ file, line }: Pick<Span, "file" | "line">): string => `${file}:${line}`;

export const describeWarning = (warning: Diagnostic): string[] =>
  wrap(`WARNING (${place(warning)}): ${warning.message} ${warning.advice}`);

export class Printer {
  readonly #warnings = new Map<string, Diagnostic[]>();
  readonly #commented = new Set<string>();

  constructor(warnings: readonly Diagnostic[]) {
    for (const warning of warnings) {
      this.#warnings.set(place(warning), [...(this.#warnings.get(place(warning)) ?? []), warning]);
    }
  }

  /** The warnings for lines that nothing printed so far came from. */
  unplacedWarnings(): Diagnostic[] {
    return [...this.#warnings.values()].flat();
  }

  /** Blank lines go around blocks and around groups that take more than a line. */
  print(nodes: readonly Node[], spaced = true): string[] {
    const lines: string[] = [];
    let wantsGap = false;
    for (const node of nodes) {
      const printed = node.kind === "group" ? this.#group(node) : this.#directive(node);
      if (printed.length === 0) continue;
      const standsApart = spaced && printed.length > 1;
      if (lines.length > 0 && (wantsGap || standsApart)) lines.push("");
      for (const line of printed) lines.push(line);
      wantsGap = standsApart;
    }
    return lines;
  }

  #directive(node: Directive): string[] {
    const head = printHead(node);
    if (!node.body) return [`${head};`];
    const body = this.print(node.body, node.words[0] === "server" || node.words[0] === "http");
    if (body.length === 0 || (node.inline && !body.some((line) => /(?:^| )# /.test(line)))) {
      return [[head, "{", ...body, "}"].join(" ")];
    }
    return [`${head} {`, ...body.map((line) => line && INDENT + line), "}"];
  }

  #group({ nodes, origin, reason }: Group): string[] {
    if (nodes.length === 0) return [];
    const at = origin && place(origin.span);
    const warnings = at === undefined ? [] : (this.#warnings.get(at) ?? []);
    const own = at === undefined || this.#commented.has(at) ? [] : (origin?.comments ?? []);
    if (at !== undefined) this.#warnings.delete(at);
    if (at !== undefined && own.length > 0) this.#commented.add(at);
    const lines = this.print(nodes, false);
    if (lines.length === 0) return [];
    const said = [...own, ...(reason ? wrap(reason) : [])];
    if (at !== undefined) {
      const [only] = lines;
      if (said.length + warnings.length === 0 && lines.length === 1 && !only?.includes(" # ")) {
        return [`${only} ${commentLines([at]).join(" ")}`];
      }
      said.push(said.length > 0 ? `${said.pop()} (${at})` : at);
    }
    return [...commentLines([...said, ...warnings.flatMap(describeWarning)]), ...lines];
  }
}
