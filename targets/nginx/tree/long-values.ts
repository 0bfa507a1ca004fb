import type { Builder } from "./builder.js";
import {
  $,
  directive,
  group,
  hasDirective,
  oneLine,
  read,
  value,
  type Node,
  type Piece,
  type Word,
} from "./tree.js";

/** NGINX reads a parameter into a buffer of 4,096 bytes. The rest is room for quotes. */
const LONGEST_VALUE = 4000;
/** No character takes more than four bytes as it is printed, and a variable's name is longer than a short run. */
const RUN = /[^?]{64,1000}/gu;
/** NGINX looks at the start of a value as it loads, for a scheme or a slash. It also looks for a `?`. */
const KEPT_START = 8;

const encoder = new TextEncoder();

/** At least the printed length, with escapes and the variable for a dollar sign. */
const sizeOf = (piece: Piece): number =>
  typeof piece === "string"
    ? encoder.encode(piece.replace(/["\\\n\r\t]/g, "\\$&").replaceAll("$", "${dollar}")).length
    : piece.variable.length + 3;

/** A `geo` with only a default is a constant, in which a dollar sign is plain text. */
function constant(builder: Builder, text: string): Piece {
  const name = builder.once(`constant ${text}`, () => {
    const fresh = builder.global("long_text");
    const reason = "Part of a value that is too long for one NGINX parameter.";
    builder.http.push(group([oneLine(["geo", read(fresh)], [directive("default", text)])], { reason }));
    return fresh;
  });
  return $(name);
}

function inConstants(builder: Builder, text: string): Piece[] {
  const pieces: Piece[] = [];
  let end = 0;
  for (const { 0: run, index } of text.matchAll(RUN)) {
    pieces.push(text.slice(end, index), constant(builder, run));
    end = index + run.length;
  }
  return [...pieces, text.slice(end)];
}

/** No character is printed longer than the variable for a dollar sign. */
const roughSizeOf = (piece: Piece): number => (typeof piece === "string" ? piece.length * 9 : sizeOf(piece));

function isTooLong(word: Word): word is Extract<Word, { kind: "value" }> {
  if (typeof word === "string" || word.kind !== "value") return false;
  const exceeds = (measure: (piece: Piece) => number): boolean =>
    word.pieces.reduce((total, piece) => total + measure(piece), 0) > LONGEST_VALUE;
  return exceeds(roughSizeOf) && exceeds(sizeOf);
}

function shorten(builder: Builder, word: Word): Word {
  if (!isTooLong(word)) return word;
  const pieces = word.pieces.flatMap((piece) => {
    if (typeof piece !== "string") return [piece];
    const characters = Array.from(piece);
    return [
      characters.slice(0, KEPT_START).join(""),
      ...inConstants(builder, characters.slice(KEPT_START).join("")),
    ];
  });
  return value(...pieces.filter((piece) => piece !== ""));
}

function shortenNode(builder: Builder, node: Node): Node {
  if (!hasDirective([node], ({ words }) => words.some(isTooLong))) return node;
  const inside = (nodes: readonly Node[]): Node[] => nodes.map((inner) => shortenNode(builder, inner));
  if (node.kind === "group") return { ...node, nodes: inside(node.nodes) };
  return {
    ...node,
    words: node.words.map((word) => shorten(builder, word)),
    body: node.body && inside(node.body),
  };
}

/** Moves the text of over-long values into variables, both in a finished server and in its maps. */
export function withShortValues(builder: Builder, server: readonly Node[]): Node[] {
  for (const node of builder.http.splice(0)) builder.http.push(shortenNode(builder, node));
  return server.map((node) => shortenNode(builder, node));
}
