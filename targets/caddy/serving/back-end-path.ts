import {
  isFact,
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
