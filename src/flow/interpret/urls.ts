import { escapeBytes, UNSAFE_IN_PATH } from "../escape.js";
import type { Query, Redirect } from "../flow.js";
import type { Pool } from "../proxying.js";
import { isFact, type Text } from "../text.js";
import { joinQuery, type Evaluator } from "./evaluator.js";
import { defaultPort, type Received } from "./request.js";
import type { Visit } from "./visit.js";

const SCHEME_AND_HOST = /^[a-z][a-z\d+.-]*:\/\/[^/]*/i;

const escape = (bytes: string): string => escapeBytes(bytes, UNSAFE_IN_PATH);
const withQuery = (url: string, query: string): string => (query ? `${url}?${query}` : url);

interface Piece {
  readonly bytes: string;
  /** Whether it already is as it goes out. */
  readonly isFinal: boolean;
}

function piecesOf(evaluator: Evaluator<Visit>, value: Text): Piece[] {
  return value.flatMap((part) =>
    part.kind === "choice"
      ? piecesOf(evaluator, evaluator.chosen(part.cases))
      : {
          bytes: evaluator.text([part]),
          isFinal: part.kind === "literal" || isFact([part], "requestTarget"),
        },
  );
}

const joined = (pieces: readonly Piece[]): string => pieces.map(({ bytes }) => bytes).join("");

/** Escapes all but the scheme and host of a whole URL. */
function escapeUrl(pieces: readonly Piece[]): string {
  const hostEnd = SCHEME_AND_HOST.exec(joined(pieces))?.[0].length ?? 0;
  return pieces.reduce((url, { bytes, isFinal }) => {
    const kept = isFinal ? bytes.length : Math.max(0, hostEnd - url.length);
    return url + bytes.slice(0, kept) + escape(bytes.slice(kept));
  }, "");
}

function escapeQuery(evaluator: Evaluator<Visit>, { added, keepsOld }: Query): string {
  const pieces = piecesOf(evaluator, added);
  const { query } = evaluator.visit;
  const old = keepsOld ? query : "";
  if (joinQuery(joined(pieces), old) === query) return query;
  return joinQuery(
    pieces.map(({ bytes, isFinal }) => (isFinal ? bytes : escape(bytes))).join(""),
    escape(old),
  );
}

export function wholeUrl({ scheme, hostName, port }: Received, url: string): string {
  if (!url.startsWith("/")) return url;
  return `${scheme}://${hostName}${port === defaultPort(scheme) ? "" : `:${port}`}${url}`;
}

export function locationOf(evaluator: Evaluator<Visit>, { url, query, fragment, escapes }: Redirect): string {
  const address = escapes === "nothing" ? evaluator.text(url) : escapeUrl(piecesOf(evaluator, url));
  const search = escapes === "path-and-query" ? escapeQuery(evaluator, query) : evaluator.query(query);
  const ending = fragment ? `#${evaluator.text(fragment)}` : "";
  return wholeUrl(evaluator.visit.request, withQuery(address, search) + ending);
}

/** A pool's first member that is no spare stands for all of them. */
function withMember(pools: readonly Pool[], url: string): string {
  const [start = "", name] = /^balancer:\/\/([^/]*)/i.exec(url) ?? [];
  const members = pools.find((pool) => pool.name.toLowerCase() === name?.toLowerCase())?.members ?? [];
  const member = members.find(({ isSpare }) => !isSpare) ?? members[0];
  return member ? member.url + url.slice(start.length) : url;
}

export function proxyUrlOf(evaluator: Evaluator<Visit>, url: Text, query: Query): string {
  const bytes = withMember(evaluator.visit.host.proxying.pools, evaluator.text(url));
  return withQuery(escapeUrl([{ bytes, isFinal: false }]), evaluator.query(query));
}
