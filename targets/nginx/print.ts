import { TreePrinter } from "../../src/plugin.js";
import type { Directive, Piece, Word } from "./tree.js";

const INDENT = "    ";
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

export class Printer extends TreePrinter<Directive> {
  protected fitsAtLineEnd(): boolean {
    return true;
  }

  protected directive(node: Directive): string[] {
    const head = printHead(node);
    if (!node.body) return [`${head};`];
    const body = this.print(node.body, node.words[0] === "server" || node.words[0] === "http");
    if (body.length === 0 || (node.inline && !body.some((line) => /(?:^| )# /.test(line)))) {
      return [[head, "{", ...body, "}"].join(" ")];
    }
    return [`${head} {`, ...body.map((line) => line && INDENT + line), "}"];
  }
}
