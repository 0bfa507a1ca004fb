import type { AccessLog, LogField } from "../../../flow/server.js";
import { ALWAYS, isSet } from "../../../flow/condition.js";
import { choice, fact, requestHeader, text, type Text } from "../../../flow/text.js";

type Piece = Text | LogField;

const FIELDS: Readonly<Record<string, readonly Piece[]>> = {
  "%": [text("%")],
  a: [fact("clientAddress")],
  A: [fact("serverAddress")],
  b: ["bodyBytes"],
  B: ["bodyBytes"],
  f: [fact("diskFile")],
  h: [fact("clientAddress")],
  H: [fact("protocol")],
  I: ["bytesReceived"],
  // The answer of identd, which nobody asks.
  l: [text("-")],
  m: [fact("method")],
  O: ["bytesSent"],
  p: [fact("port")],
  P: ["process"],
  q: [
    choice("query_with_mark", [
      { when: isSet(fact("query")), value: text("?", fact("query")) },
      { when: ALWAYS, value: [] },
    ]),
  ],
  r: [fact("requestLine")],
  s: [fact("status")],
  t: [text("["), "time", text("]")],
  T: ["seconds"],
  u: [fact("user")],
  U: [fact("path")],
  v: ["serverName"],
  V: [fact("hostName")],
  "{c}a": [fact("clientAddress")],
  "{canonical}p": [fact("port")],
  "{local}p": [fact("port")],
  "{remote}p": [fact("clientPort")],
  "{pid}P": ["process"],
  "{s}T": ["seconds"],
  "{%Y-%m-%dT%H:%M:%S%z}t": ["isoTime"],
  "{%FT%T%z}t": ["isoTime"],
};

const SPECIFIER = /(%[<>!,\d]*(?:\{[^}]*\})?[<>]?(?:\^..|.))/s;
const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\", n: "\n", r: "\r", t: "\t" };

function lowerSpecifier(specifier: string): readonly Piece[] | undefined {
  const key = specifier.slice(1).replace(/^[<>]|[<>](?=.$)/g, "");
  const [, name, letter] = /^\{([\w-]+)\}([io])$/.exec(key) ?? [];
  if (name === undefined) return Object.hasOwn(FIELDS, key) ? FIELDS[key] : undefined;
  return [letter === "i" ? requestHeader(name) : [{ kind: "responseHeader", name: name.toLowerCase() }]];
}

/** `lost` lists the fields that are logged as `-`. */
export function lowerLogFormat(source: string): { format: AccessLog["format"]; lost: string[] } {
  const format: Piece[] = [];
  const lost: string[] = [];
  for (const [index, word] of source.split(SPECIFIER).entries()) {
    const pieces =
      index % 2 === 0
        ? [text(word.replace(/\\(.)/gs, (whole, letter: string) => ESCAPES[letter] ?? whole))]
        : lowerSpecifier(word);
    if (!pieces) lost.push(word);
    for (const piece of pieces ?? [text("-")]) {
      const last = format.at(-1);
      if (typeof piece !== "string" && typeof last === "object")
        format[format.length - 1] = text(last, piece);
      else if (piece.length > 0) format.push(piece);
    }
  }
  return { format, lost };
}
