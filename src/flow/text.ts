import { compact } from "../lists.js";
import type { Case } from "./condition.js";

/** What is known of the TLS connection. Each is empty without TLS, and a certificate's also without one. */
export type TlsFact =
  /** `SUCCESS` for a client certificate that was verified, and `NONE` when there is none. */
  | "clientVerdict"
  /** These two are spelt as in RFC 2253. */
  | "clientSubject"
  | "clientIssuer"
  | "clientSerial"
  | "clientValidFrom"
  | "clientValidUntil"
  | "tlsProtocol"
  | "tlsCipher";

/** Something that the server knows about the request in hand. */
export type Fact =
  /** The decoded, normalised URL path that this pass began with. */
  | "path"
  /** The query as it stands now, still encoded, without its `?`. */
  | "query"
  /** `path` up to and including its first segment that is not a folder on disk. */
  | "file"
  /** The last segment of `file`; empty for a folder asked for with its slash. */
  | "fileName"
  /** The rest of `path` after `file`. */
  | "pathInfo"
  /** The place on disk that `file` stands for. */
  | "diskFile"
  | "documentRoot"
  | "method"
  /** `http` or `https`. */
  | "scheme"
  /** The requested host, in lower case and without a port. */
  | "hostName"
  | "port"
  | "serverAddress"
  | "clientAddress"
  | "clientPort"
  /** Only for a target that lists it in `tlsFacts`. */
  | TlsFact
  /** Such as `HTTP/1.1`. */
  | "protocol"
  /** The request's first line as it was sent; no rewrite changes it. */
  | "requestLine"
  /** The path and query as the request line had them. A redirect never escapes it. */
  | "requestTarget"
  /** The name given for Basic authentication. */
  | "user"
  /** Empty in the first pass, `200` after a rewrite, and the error's status in the pass for an error page. */
  | "redirectStatus"
  /** `1` in a pass that only looks up an index page or a fallback for the pass before; otherwise empty. */
  | "lookup"
  /** Local time, zero-padded; `weekday` is 0 on Sunday. */
  | "year"
  | "month"
  | "day"
  | "hour"
  | "minute"
  | "second"
  | "weekday"
  /** These two are known only once there is a response. */
  | "status"
  | "contentType";

export type TextFunction = "escape" | "unescape" | "lower" | "upper";

export interface Table {
  /** No two tables of a host have the same name. */
  readonly name: string;
  /** Where a key has several values, each request gets one at random. */
  readonly entries: ReadonlyMap<string, readonly string[]>;
}

export type Part =
  | { readonly kind: "literal"; readonly text: string }
  | { readonly kind: "fact"; readonly name: Fact }
  /** Header names are in lower case. An absent header is empty. */
  | { readonly kind: "requestHeader"; readonly name: string }
  | { readonly kind: "responseHeader"; readonly name: string }
  /** Empty until it is set. It keeps its value from one pass to the next. */
  | { readonly kind: "variable"; readonly name: string }
  /** A group of the last successful match that `binds` this name. Group 0 is the whole match. */
  | { readonly kind: "capture"; readonly match: string; readonly group: number }
  /** The value of the first case that holds, or nothing. `name` says what the value means. */
  | { readonly kind: "choice"; readonly name: string; readonly cases: readonly Case<Text>[] }
  /** The table's value for this very key, or nothing. */
  | { readonly kind: "entry"; readonly table: Table; readonly key: Text }
  | { readonly kind: "call"; readonly name: TextFunction; readonly argument: Text };

/** A string that is put together for each request. */
export type Text = readonly Part[];

const FACTS: Partial<Record<Fact, Text>> = {};

export const fact = (name: Fact): Text => (FACTS[name] ??= [{ kind: "fact", name }]);
export const variable = (name: string): Text => [{ kind: "variable", name }];
export const requestHeader = (name: string): Text => [{ kind: "requestHeader", name: name.toLowerCase() }];
export const capture = (match: string, group: number): Text => [{ kind: "capture", match, group }];

/** Joins pieces, taking plain strings as literals. Neighbouring literals merge, and empty ones go. */
export function text(...pieces: readonly (string | Text)[]): Text {
  const parts: Part[] = [];
  for (const piece of pieces) {
    if (typeof piece !== "string") for (const part of piece) append(parts, part);
    else if (piece) append(parts, { kind: "literal", text: piece });
  }
  return compact(parts);
}

function append(parts: Part[], part: Part): void {
  const last = parts.at(-1);
  if (part.kind !== "literal") parts.push(part);
  else if (last?.kind === "literal")
    parts[parts.length - 1] = { kind: "literal", text: last.text + part.text };
  else if (part.text) parts.push(part);
}

export function choice(name: string, cases: readonly Case<Text>[]): Text {
  const possible = cases.filter(({ when }) => when.kind !== "constant" || when.holds);
  const certain = possible.findIndex(({ when }) => when.kind === "constant");
  const live = certain < 0 ? possible : possible.slice(0, certain + 1);
  while (live.at(-1)?.value.length === 0) live.pop();
  if (certain === 0 || live.length === 0) return live[0]?.value ?? [];
  return [{ kind: "choice", name, cases: live }];
}

/** The string itself, when it is the same for every request. */
export function constantOf(value: Text): string | undefined {
  const first = value[0];
  if (!first) return "";
  return value.length === 1 && first.kind === "literal" ? first.text : undefined;
}

export function isFact(value: Text, name: Fact): boolean {
  const first = value[0];
  return value.length === 1 && first?.kind === "fact" && first.name === name;
}

export function leadingLiteral(value: Text): string {
  const first = value[0];
  return first?.kind === "literal" ? first.text : "";
}

/** Drops characters from the leading literal. */
export function dropLeading(value: Text, count: number): Text {
  return count === 0 ? value : text(leadingLiteral(value).slice(count), value.slice(1));
}

/** Cuts at the first (or last) separator that stands in a literal, leaving the separator out. */
export function splitAt(value: Text, separator: string, fromEnd = false): [Text, Text] | undefined {
  const holds = (part: Part): boolean => part.kind === "literal" && part.text.includes(separator);
  const index = fromEnd ? value.findLastIndex(holds) : value.findIndex(holds);
  const part = value[index];
  if (part?.kind !== "literal") return undefined;
  const at = fromEnd ? part.text.lastIndexOf(separator) : part.text.indexOf(separator);
  return [
    text(value.slice(0, index), part.text.slice(0, at)),
    text(part.text.slice(at + separator.length), value.slice(index + 1)),
  ];
}

/** Whether it is the requested host, with or without its port. */
export const isHost = (value: Text): boolean =>
  isFact(value, "hostName") ||
  (value.length === 1 && value[0]?.kind === "requestHeader" && value[0].name === "host");
