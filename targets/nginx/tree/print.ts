import { TreePrinter } from "../../../src/built-in.js";
import type { Directive, Piece, Word } from "./tree.js";

const INDENT = "    ";
const CONTROLS: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** NGINX has no escape for a dollar sign, so it is read from this variable. */
export const DOLLAR = "dollar";

function printPieces(pieces: readonly Piece[]): string {
  let printed = "";
  let open: string | undefined;
  const add = (piece: Piece): void => {
    if (piece === "") return;
    if (open !== undefined) {
      const runsOn = typeof piece === "string" && /^\w/.test(piece) && !/^\d$/.test(open);
      printed += runsOn ? `\${${open}}` : `$${open}`;
    }
    if (typeof piece === "string") printed += piece;
    open = typeof piece === "string" ? undefined : piece.variable;
  };
  for (const piece of pieces) {
    if (typeof piece !== "string" || !piece.includes("$")) add(piece);
    else for (const part of piece.split(/(\$)/)) add(part === "$" ? { variable: DOLLAR } : part);
  }
  return open === undefined ? printed : `${printed}$${open}`;
}

const NEEDS_CARE = /[\s"';{}#\\]|^$/;

function printWord(word: Word): string {
  const isRegex = typeof word !== "string" && word.kind === "regex";
  const plain =
    typeof word === "string" ? word : word.kind === "regex" ? word.source : printPieces(word.pieces);
  if (!NEEDS_CARE.test(plain)) return plain;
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
  const printed = words.map(printWord);
  return words[0] === "if" && words.length > 1 ? `if (${printed.slice(1).join(" ")})` : printed.join(" ");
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
