import {
  all,
  changesQuery,
  fact,
  matches,
  regex,
  conjuncts,
  constantOf,
  fixedPrefix,
  isFact,
  literal,
  printRe2,
  possibleValues,
  text,
  type Condition,
  type Query,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder, type Scope } from "../tree/builder.js";
import { at, directive, group, raw, value, type Node, type Piece } from "../tree/tree.js";
import { changeUrl } from "../rules/urls.js";
import { buildPieces, subjectPieces } from "../rules/values.js";

/** It stands in for the path. `uri replace` also looks in the query, so it must be one that no visitor can guess. */
const STAND_IN = "http.request.uuid";

const asText = (pieces: readonly Piece[]): Text =>
  pieces.flatMap((piece) => (typeof piece === "string" ? text(piece) : native(piece.placeholder)));

interface Destination {
  /** Decoded. */
  readonly path: Text;
  /** Escaped. It counts when it is not empty. */
  readonly sentPath: Text | undefined;
  readonly query: Query;
}

const PLAIN_PREFIX = /^(?:\/[\w-][\w.-]*)*\/?$/;

/** Where the back end's path is the request's with another start. Undefined for any other path. */
export function swapPrefix(
  { host }: Builder,
  { path, sentPath, query }: Destination,
  when: Condition,
): Node[] | undefined {
  const rest = path.at(-1);
  const to = constantOf(path.slice(0, -1));
  if (!host.assumptions || host.proxying.encodedSlashes || sentPath || changesQuery(query)) return undefined;
  if (rest?.kind !== "capture" || rest.group !== 1 || to === undefined) return undefined;
  const test = conjuncts(when).find((part) => part.kind === "matches" && part.binds === rest.match);
  if (test?.kind !== "matches" || !isFact(test.subject, "path")) return undefined;
  const from = fixedPrefix(test.pattern);
  const tail = from.endsWith("/") ? "(.*)$" : "(/.*)?$";
  const isPrefix = printRe2(test.pattern).source === `(?s)^${printRe2(literal(from)).source}${tail}`;
  if (
    !isPrefix ||
    from.endsWith("/") !== to.endsWith("/") ||
    ![from, to].every((one) => PLAIN_PREFIX.test(one))
  )
    return undefined;
  host.assumptions.state({
    code: "no-dot-segments",
    covers: all(when, matches(fact("requestLine"), regex("/(?:\\.|%2[eE])"))),
  });
  const [old, fresh] = [from.replace(/\/$/, ""), to.replace(/\/$/, "")];
  // Either form also merges doubled slashes, as Apache does.
  if (old === fresh) return [directive("uri", "replace", "/", "/", "1")];
  return [
    old === "" ? directive("uri", "replace", "/", "/", "1") : directive("uri", "strip_prefix", old),
    ...(fresh === "" ? [] : [directive("uri", "path_regexp", raw("^"), fresh)]),
  ];
}

/**
 * Gives the request the URL that its back end must get. `rewrite` would cut a path at a decoded `?`, and from 2.7 on
 * decode it once more. `uri replace` takes its result as escaped, unless a stray `%` shows that it is not.
 */
export function changeToBackEndUrl(
  builder: Builder,
  { path, sentPath, query }: Destination,
  when: Condition,
  scope: Scope,
): Node[] {
  const { prover } = builder;
  // A back end must get the path that the rules saw, without its dot segments.
  const cleaned = path.flatMap((part) =>
    isFact([part], "path") ? asText(subjectPieces(builder, [part], scope)) : [part],
  );
  if (!sentPath && !prover.overlap(possibleValues(prover, path, when), prover.shape("[%?]")))
    return changeUrl(builder, cleaned.length > 0 ? cleaned : text("/"), query, when, scope);

  const nodes: Node[] = [];
  let replacement = value("%", ...buildPieces(builder, cleaned, scope));
  // Other values may read the path, which is about to change.
  if (sentPath || path.some(({ kind }) => kind !== "literal" && kind !== "capture")) {
    nodes.push(directive("vars", "back_end_path", replacement));
    replacement = value(at("vars.back_end_path"));
  }
  if (sentPath) {
    const sent = buildPieces(builder, sentPath, scope);
    const matcher = `@${builder.fresh("as_sent")}`;
    nodes.push(
      directive(matcher, "not", "vars", value(...sent), ""),
      directive("vars", matcher, "back_end_path", value("_", ...sent)),
    );
  }
  nodes.push(
    ...changeUrl(builder, text("/", native(STAND_IN)), query, when, scope),
    directive("uri", "replace", value(at(STAND_IN)), replacement),
    directive("uri", "path_regexp", raw(sentPath ? "^/(%25|_)/?" : "^/%25/?"), "/"),
  );
  return [group(nodes, { reason: "Sets the path. A plain rewrite would lose a %3F or %25 in it." })];
}
