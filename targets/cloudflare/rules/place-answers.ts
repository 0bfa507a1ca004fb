import {
  all,
  allOf,
  conditionKey,
  conjuncts,
  escapePath,
  hasFact,
  isNever,
  namesOf,
  not,
  readByAction,
  transformAction,
  transformCondition,
  valueKey,
  type Case,
  type Condition,
  type HeaderChange,
  type Redirect,
} from "../../../src/built-in.js";
import { readByAnswer, type Edge, type EdgeAnswer } from "../edge.js";
import { atPath, conditionAt, listedPaths, prefixOf, tabledPaths } from "./at-path.js";
import { itemsFor, subpathRow, type Row } from "./bulk-redirects.js";
import type { RuleAction } from "./document.js";
import { expressRedirect, expressRefusal } from "./express-action.js";
import { readsPath } from "./express-condition.js";
import { and, negate, term } from "./expression.js";
import { isPlainPath, PATH } from "./fields.js";
import type { Clause } from "./rule-list.js";
import type { Zone } from "./zone.js";

/** Fewer rows than this are not worth a list, which belongs to the account and not the zone. */
const SHORTEST_TABLE = 6;
const NOT_CLOUDFLARES_OWN = negate(term(`starts_with(${PATH}, "/cdn-cgi/")`));

/** An answer, or its part for one path. */
interface Piece {
  readonly when: Condition;
  readonly action: EdgeAnswer["action"];
  readonly path?: string;
}

interface Earlier {
  readonly answer: EdgeAnswer;
  readonly prefix: string;
  readonly actionKey: string | undefined;
  /** The last Single Redirect that has it, if they take every request of its that has a plain path. */
  readonly takenBy: number | undefined;
}

function piecesOf({ when, action }: Piece): Piece[] {
  const reads = action.kind === "redirect" ? readByAction(action) : [];
  const paths = listedPaths(when) ?? tabledPaths(when, reads);
  if (!paths) return [{ when, action }];
  // A path put into a target as a literal would miss its escaping.
  const copiesPath = hasFact(reads, "path") || reads.some(({ kind }) => kind === "capture");
  return paths.flatMap((path) => {
    if (/\/\/|\/\.\.?(?:\/|$)/.test(path) || (copiesPath && escapePath(path) !== path)) return [];
    const transform = atPath(path, when);
    const made = action.kind === "redirect" ? (transformAction(action, transform) as Redirect) : action;
    return [{ when: transformCondition(when, transform), action: made, path }];
  });
}

function keyOf({ action }: EdgeAnswer): string | undefined {
  const reads = readByAnswer(action);
  return reads.some(({ kind }) => kind === "capture" || kind === "entry") ? undefined : valueKey(action);
}

/** Places one host's answers in order. Each rule holds only where no earlier answer is still to be given. */
class AnswerPlacer {
  readonly #earlier: Earlier[] = [];
  readonly #names: readonly string[];

  constructor(
    private readonly edge: Edge,
    private readonly guard: Condition,
    private readonly zone: Zone,
  ) {
    this.#names = namesOf(edge.host.server).filter((name) => !/[*?]/.test(name));
  }

  run(carries: (change: HeaderChange) => boolean): void {
    const { answers } = this.edge;
    const pieces = answers.map(({ when, action, headers }) => {
      const lost = headers.filter((change) => change.kind !== "unset" && !carries(change));
      return piecesOf({ when: allOf([when, ...lost.map((change) => not(change.when))]), action }).filter(
        (piece) => !isNever(piece.when),
      );
    });
    const isPlain = (piece: Piece): boolean => this.#rowOf(piece) !== undefined;
    const hasTable =
      pieces.filter((own) => own.some(isPlain)).length >= SHORTEST_TABLE ||
      pieces.some((own) => own.length > 16);
    for (const [index, answer] of answers.entries()) {
      const own = pieces[index] ?? [];
      const results = own.map((piece) =>
        hasTable && this.#list(piece, answer) ? { hasMoved: true } : this.#place(piece, answer),
      );
      const positions = results.map((result) => ("takenBy" in result ? result.takenBy : undefined));
      const isWhole =
        own.length > 0 &&
        own.every(({ path }) => path === undefined) &&
        conditionKey(own[0]?.when ?? all()) === conditionKey(answer.when);
      this.#earlier.push({
        answer,
        prefix: prefixOf(answer.when),
        actionKey: keyOf(answer),
        takenBy: isWhole ? positions[0] : undefined,
      });
      // An answer that earlier ones hide altogether is no loss.
      if (results.length > 0 && results.every((result) => "isHidden" in result)) continue;
      this.zone.outcomes.push({
        span: answer.origin?.span,
        what: answer.action.kind === "redirect" ? "redirect" : "refusal",
        hasMoved: results.some(({ hasMoved }) => hasMoved),
        lacksNames: hasTable && this.#names.length === 0 && own.some(isPlain),
      });
    }
  }

  #rowOf({ when, action, path }: Piece): { row: Row; rest: Condition } | undefined {
    if (action.kind !== "redirect") return undefined;
    if (path !== undefined) return { row: { path, takesSubpaths: false, redirect: action }, rest: when };
    const row = subpathRow(action, when, this.zone.expresser.prover);
    return row && { row, rest: allOf(conjuncts(when).filter((part) => part !== row.match)) };
  }

  /** The earlier answers that could take the piece's requests and answer otherwise, each with the way to avoid it. */
  #rivalsOf(
    { when, path }: Piece,
    answer: EdgeAnswer,
  ): { avoided: Condition; takenBy: number | undefined }[] {
    const { prover } = this.zone.expresser;
    const prefix = path ?? prefixOf(when);
    const actionKey = keyOf(answer);
    const own = all(this.guard, when);
    const known = prover.assume(own);
    return this.#earlier.flatMap((earlier) => {
      if (!prefix.startsWith(earlier.prefix) && (path !== undefined || !earlier.prefix.startsWith(prefix)))
        return [];
      if (actionKey !== undefined && actionKey === earlier.actionKey) return [];
      const theirs = path === undefined ? earlier.answer.when : conditionAt(path, earlier.answer.when);
      if (isNever(theirs) || !prover.canHold(all(own, theirs))) return [];
      return [
        {
          avoided: prover.simplify(not(theirs), known),
          takenBy: path === undefined ? earlier.takenBy : undefined,
        },
      ];
    });
  }

  #list(piece: Piece, answer: EdgeAnswer): boolean {
    const found = this.#rowOf(piece);
    const items = found && itemsFor(found.row, this.#names);
    if (!found || !items?.length) return false;
    const { expresser, bulk } = this.zone;
    const condition = allOf([
      this.guard,
      found.rest,
      ...this.#rivalsOf(piece, answer).map(({ avoided }) => avoided),
    ]);
    const plain = !found.row.takesSubpaths || isPlainPath(expresser.plan);
    return bulk.add(items, and([expresser.narrow(condition).expression, plain]), answer.origin?.span);
  }

  #place(
    piece: Piece,
    answer: EdgeAnswer,
  ): { hasMoved: boolean; takenBy?: number | undefined; isHidden?: true } {
    const { expresser, redirects, blocks } = this.zone;
    const { action, path } = piece;
    const when = all(this.guard, piece.when);
    const rivals = this.#rivalsOf(piece, answer);
    if (!expresser.prover.canHold(allOf([when, ...rivals.map(({ avoided }) => avoided)])))
      return { hasMoved: false, isHidden: true };

    const isRedirect = action.kind === "redirect";
    const refusal = isRedirect ? undefined : expressRefusal(action, expresser.plan);
    const cases: Case<RuleAction>[] = isRedirect
      ? expressRedirect(action, when, expresser)
      : refusal
        ? [{ when, value: refusal }]
        : [];
    const copiesPath = isRedirect && hasFact(readByAction(action), "path");
    const conditionAtRule = (own: Condition, position: number): Condition =>
      allOf([
        own,
        ...rivals
          .filter(({ takenBy }) => takenBy === undefined || (isRedirect && takenBy >= position))
          .map(({ avoided }) => avoided),
      ]);
    const positions = cases.map((made) =>
      (isRedirect ? redirects : blocks).add(made.value, (position): Clause => {
        const { expression } = expresser.narrow(conditionAtRule(made.when, position));
        const needsPlainPath =
          copiesPath ||
          readsPath(made.when) ||
          rivals.some(({ avoided, takenBy }) => takenBy !== undefined || readsPath(avoided));
        const isCatchAll = isRedirect && path === undefined && !readsPath(when);
        return {
          path,
          expression: and([expression, !isCatchAll || NOT_CLOUDFLARES_OWN]),
          needsPlainPath,
          span: answer.origin?.span,
        };
      }),
    );
    const [only] = cases;
    const [position] = positions;
    const isWhole =
      isRedirect &&
      only &&
      position !== undefined &&
      conditionKey(only.when) === conditionKey(when) &&
      expresser.narrow(conditionAtRule(when, position)).isExact;
    return { hasMoved: positions.some((at) => at !== undefined), takenBy: isWhole ? position : undefined };
  }
}

/** `carries` says whether a rule adds this header to the edge's own answers. */
export function placeAnswers(
  edge: Edge,
  guard: Condition,
  zone: Zone,
  carries: (change: HeaderChange) => boolean,
): void {
  new AnswerPlacer(edge, guard, zone).run(carries);
}
