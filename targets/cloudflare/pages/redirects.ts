import {
  all,
  anyOf,
  changesQuery,
  commentLines,
  constantOf,
  isFact,
  isHost,
  leadingLiteral,
  placeOf,
  readByAction,
  type Condition,
  type Origin,
  type Prover,
  type Redirect,
  type Rewrite,
  type Text,
} from "../../../src/built-in.js";
import { sourcesOf, type Source } from "./sources.js";

interface Rule {
  readonly when: Condition;
  readonly action: Redirect | Rewrite | { readonly kind: "refuse" };
  readonly origin?: Origin | undefined;
}

/** Told of each line: whether any of it was written, and why not all of it was. */
export type Tell = (origin: Origin | undefined, isWritten: boolean, problem?: string) => void;

interface Line {
  readonly source: Source;
  readonly text: string;
  readonly origin: Origin | undefined;
}

const LIMITS = { static: 2000, dynamic: 100, length: 1000 };

export const cite = (origin: Origin | undefined): string[] =>
  origin ? commentLines([...origin.comments, placeOf(origin.span)]) : [];

/** Drops a start that only repeats the request's own scheme and host. */
function withoutOwnSite(url: Text): Text {
  const rest =
    isFact(url.slice(0, 1), "scheme") && leadingLiteral(url.slice(1)) === "://" ? url.slice(2) : [];
  return isHost(rest.slice(0, 1)) ? rest.slice(1) : url;
}

function fillIn(value: Text, { tokens, binds }: Source): string | undefined {
  const pieces = value.map((part) => {
    if (part.kind === "literal") return /:(?:splat|part)/.test(part.text) ? undefined : part.text;
    if (isFact([part], "path")) return tokens.map(({ text }) => text).join("");
    if (part.kind !== "capture" || part.match !== binds || part.group === 0) return undefined;
    return tokens.flatMap(({ text, groups }) => (groups.includes(part.group) ? text : [])).join("");
  });
  const filled = pieces.includes(undefined) ? undefined : pieces.join("");
  return filled === undefined || /:(?:splat|part\d)\w/.test(filled) ? undefined : filled;
}

/** The target and status. The query carries over unless the target has its own. */
function printTarget(action: Redirect | Rewrite, source: Source): string | undefined {
  if (action.kind === "rewrite") {
    const path = fillIn(action.path, source);
    // No script runs there, and Cloudflare redirects a path that ends in .html.
    const isAsset =
      path !== undefined && /^\/[\w/.:~-]*$/.test(path) && !/\.(?:php\d?|phtml|cgi|html)(?:\/|$)/i.test(path);
    return isAsset ? `${path} 200` : undefined;
  }
  const { query, status } = action;
  const [added, fragment] = [constantOf(query.added), constantOf(action.fragment ?? [])];
  if (changesQuery(query) && (query.keepsOld || !added)) return undefined;
  if (fragment === undefined || ![301, 302, 303, 307, 308].includes(status)) return undefined;
  const url = fillIn(withoutOwnSite(action.url), source);
  if (url === undefined || (action.escapes === "nothing" && /:(?:splat|part)/.test(url))) return undefined;
  const target = url + (added ? `?${added}` : "") + (fragment ? `#${fragment}` : "");
  return /^(?:\/(?!\/)|https:\/\/[\w.-]+(?::\d+)?(?=[/?#]|$))[!-~]*$/.test(target)
    ? `${target} ${status}`
    : undefined;
}

/** Cloudflare drops such a line as a loop. */
const seemsToLoop = (text: string): boolean => /^\S*\/\*? \/(?:\S*\/)?index(?:\.html)?[ ?#]/.test(text);

/** The lines of `_redirects`. No line takes a request that an earlier rule, written or not, would have taken. */
export function printRedirects(rules: readonly Rule[], prover: Prover, tell: Tell): string[] {
  const fixed = new Map<string, Line>();
  const dynamic: Line[] = [];
  const unsaid: Rule[] = [];

  /** Gives the reason when it cannot add the line. */
  function add(action: Redirect | Rewrite, source: Source, origin: Origin | undefined): string | undefined {
    // Static lines go first, so one that an earlier line hides must not be written.
    if (fixed.has(source.text) || dynamic.some((line) => prover.implies(source.when, line.source.when)))
      return undefined;
    const target = printTarget(action, source);
    const text = `${source.text} ${target ?? ""}`;
    if (target === undefined || seemsToLoop(text))
      return "_redirects cannot give its target, query or status.";
    const rival = unsaid.find(({ when }) => prover.canHold(all(source.when, when)));
    if (rival)
      return `${rival.origin ? `The rule at ${placeOf(rival.origin.span)}` : "One of Apache's own rules"}, which _redirects cannot say, takes some of the same requests first.`;
    const isFull = source.isStatic ? fixed.size >= LIMITS.static : dynamic.length >= LIMITS.dynamic;
    if (isFull || text.length > LIMITS.length)
      return `_redirects takes ${LIMITS.static} static and ${LIMITS.dynamic} dynamic lines, of ${LIMITS.length} characters each.`;
    if (source.isStatic) fixed.set(source.text, { source, text, origin });
    else dynamic.push({ source, text, origin });
    return undefined;
  }

  for (const rule of rules) {
    const { when, action, origin } = rule;
    if (action.kind === "refuse") {
      unsaid.push(rule);
      continue;
    }
    const written: Source[] = [];
    let problem: string | undefined;
    const readsCaptures = readByAction(action).some(({ kind }) => kind === "capture");
    for (const source of sourcesOf(when, readsCaptures, prover)) {
      problem = add(action, source, origin);
      if (problem !== undefined) break;
      written.push(source);
    }
    if (problem === undefined && !prover.implies(when, anyOf(written.map((source) => source.when))))
      problem = "_redirects tests only the path, in one letter case, with one * and whole segments.";
    if (problem !== undefined) unsaid.push(rule);
    tell(origin, written.length > 0, problem);
  }

  return [...fixed.values(), ...dynamic].flatMap(({ text, origin }, at, lines) =>
    at > 0 && lines[at - 1]?.origin === origin ? [text] : ["", ...cite(origin), text],
  );
}
