import {
  all,
  alternatives,
  ALWAYS,
  areStable,
  conjuncts,
  constantOf,
  equals,
  exactly,
  fact,
  idleInLookups,
  isLookupGuard,
  matches,
  NEVER,
  not,
  possibleValues,
  readByCondition,
  readByOutcome,
  refusalByUrl,
  rewriteOf,
  text,
  variable,
  variablesIn,
  type Step,
} from "../../../src/built-in.js";
import { errorsNeedPasses } from "../responses/direct-pages.js";
import { buildClosed, buildLookups, stepsOf } from "../serving/lookups.js";
import { NEXT, type Builder } from "../tree/builder.js";
import { block, directive, group, type Node } from "../tree/tree.js";
import { guarded } from "./cases.js";
import { areRepeatable, planCourse, settledSteps, Takers, withoutIdleSets, type Course } from "./onward.js";
import { buildSteps, hasOwnRewrite } from "./steps.js";
import { walk } from "./walk.js";
import { mark } from "./values.js";

/** As many as Apache allows. */
const MOST_PASSES = 10;
/** For rules that may lead to each other without end, for all that can be proved. Each pass slows the loading. */
const USUAL_PASSES = 5;
const MOST_LOOKUPS = 3;

/** What changes a request's path: a rewrite, an index page or a fallback. */
type Turn = Step | "index" | "fallback";

const fallbackPaths = ({ host }: Builder): string[] =>
  host.serving.fallback.flatMap(({ value }) =>
    value?.then === "lookup" ? [constantOf(value.path) ?? ""] : [],
  );

const indexNames = ({ host }: Builder): string[] => host.serving.index.flatMap(({ value }) => value);

/** The most passes that any request can need, by the longest chain of turns that may follow each other. */
function countPasses(
  builder: Builder,
  steps: readonly Step[],
  { onward }: Course,
  looksUpAgain: boolean,
): number {
  const { prover } = builder;
  const { languages } = prover;
  const finder = new Takers(builder, steps);
  const [names, fallbacks] = [indexNames(builder), fallbackPaths(builder)];
  const lookups: Turn[] = looksUpAgain
    ? ["index", ...(fallbacks.length > 0 ? ["fallback" as const] : [])]
    : [];
  const isPlainName = (name: string): boolean => /^[\w-][\w.-]*$/.test(name);
  const following = (turn: Turn): readonly Turn[] => {
    if (turn === "index") {
      const pages = languages.concat(
        prover.shape("/$"),
        languages.union(names.map((name) => languages.string(name))),
      );
      return finder.of(names.every(isPlainName) ? pages : undefined, "", ALWAYS);
    }
    if (turn === "fallback") {
      const paths = languages.union(fallbacks.map((path) => languages.string(path)));
      return [...finder.of(fallbacks.includes("") ? undefined : paths, "", ALWAYS), "index"];
    }
    const path = rewriteOf(turn)?.path ?? [];
    const mayBeFolder = prover.overlap(possibleValues(prover, path, turn.when), prover.shape("[/.]$|[%?]"));
    return [
      ...(onward.get(turn)?.takers ?? []),
      ...lookups.filter((kind) => kind !== "index" || mayBeFolder),
    ];
  };
  const costs = new Map<Turn, number>();
  const costFrom = (turn: Turn): number => {
    if (typeof turn !== "string" && !onward.has(turn)) return 0;
    const known = costs.get(turn);
    if (known !== undefined) return known;
    // A chain that comes back to this turn may go on for as long as Apache lets it.
    costs.set(turn, MOST_PASSES);
    const own = typeof turn === "string" || onward.get(turn)?.next === "again" ? 1 : 0;
    const cost = own + costliest(following(turn));
    costs.set(turn, cost);
    return cost;
  };
  const costliest = (turns: readonly Turn[]): number =>
    turns.reduce((most, turn) => (most < MOST_PASSES ? Math.max(most, costFrom(turn)) : most), 0);
  const restarts = [...onward.values()].some(({ next }) => next === "again");
  if (!restarts && !looksUpAgain) return 1;
  // A rewrite that leads to another folder's index page, and so on, does not go on for long.
  const most = restarts ? MOST_PASSES : MOST_LOOKUPS + 1;
  const count = Math.min(most, 1 + costliest([...lookups, ...onward.keys()]));
  const { assumptions } = builder.host;
  if (!assumptions || count < MOST_PASSES || [...onward.values()].some(({ recurs }) => recurs)) return count;
  assumptions.state({ code: "few-passes", subject: String(USUAL_PASSES), covers: NEVER });
  return USUAL_PASSES;
}

/** Like a refusal, a login has nothing more to ask of a request that got past it. */
const asRefusal = (step: Step): Step =>
  step.actions.every(
    (action) =>
      action.kind === "authenticate" &&
      areStable(readByCondition(action.accepts).filter(({ kind }) => kind === "fact")),
  )
    ? { ...step, actions: [{ kind: "refuse", status: 401 }] }
    : step;

/** The steps that may act on an index page or a fallback, though they let the request for it pass. */
function activeInLookups(builder: Builder, steps: readonly Step[]): readonly Step[] {
  const { host, prover } = builder;
  const isIdle = idleInLookups(host, prover);
  const settled = settledSteps(builder, steps);
  const active = steps.filter(
    (step) =>
      !settled.has(step) &&
      !conjuncts(step.when).some(isLookupGuard) &&
      !isIdle(step) &&
      !isIdle({ ...asRefusal(step), when: builder.walks ? step.when : refusalByUrl(prover, host, step) }),
  );
  return withoutIdleSets(variablesIn(readByOutcome(host)), active);
}

/** Whether a rewrite gives one file's name, which no step and no refusal can take. */
function leadsToFile({ host, prover }: Builder, step: Step, { onward }: Course): boolean {
  const [rewrite, after] = [rewriteOf(step), onward.get(step)];
  const path = constantOf(rewrite?.path ?? []) ?? "";
  if (rewrite?.then === "lookup" || !/\w\.\w+$/.test(path) || !after || after.next || after.takers.length > 0)
    return false;
  const isThere = matches(fact("path"), exactly(path));
  return !host.serving.handler.some(
    ({ when, value }) => value.kind === "closed" && prover.canHold(all(isThere, when)),
  );
}

/** A rewrite never starts a route again, so the passes are written out one after the other. */
export function buildPasses(builder: Builder): () => Node[] {
  const steps = stepsOf(builder);
  const course = planCourse(builder, steps);
  const flags = new Set([...course.onward.values()].flatMap(({ next }) => next ?? []));
  const inLookups = activeInLookups(builder, steps);
  const looksUpAgain = !areRepeatable(inLookups, (step) => leadsToFile(builder, step, course));
  builder.afterLookup = looksUpAgain ? [] : inLookups;
  const count = countPasses(builder, steps, course, looksUpAgain);
  const isAgain = equals(variable(NEXT), text("again"));
  const lookups = (): Node[] => buildLookups(builder, looksUpAgain ? "again" : undefined);
  const lookedUp = matches(
    fact("fileName"),
    alternatives(
      [...indexNames(builder), ...fallbackPaths(builder)].map((name) => exactly(name.replace(/.*\//, ""))),
    ),
  );
  const isRepeated = count > 1 || errorsNeedPasses(builder);
  const start = count > 1 || (isRepeated && flags.size > 0) ? [mark(builder, NEXT, "")] : [];
  // Caddy 2.6 misses an import that is the first line of a snippet.
  const opensSnippet = isRepeated && start.length === 0 && builder.walks;
  const rules = [
    ...(opensSnippet ? [block(["route"], walk(builder))] : walk(builder)),
    ...buildSteps(builder, steps, course),
    ...(course.walksBefore.has("end") ? walk(builder) : []),
  ];
  const ending = guarded(builder, { when: flags.has("again") ? not(isAgain) : ALWAYS }, "settled", lookups);
  const pass = [
    ...start,
    ...rules,
    // Of the rewrites that stand side by side, current Caddy runs only the first that matches.
    rules.some(hasOwnRewrite) && hasOwnRewrite(ending) ? block(["route"], [ending]) : ending,
    ...(looksUpAgain ? [] : buildClosed(builder, lookedUp, true)),
  ];
  if (!isRepeated) return () => pass;
  const name = `${builder.name}_rules`;
  builder.snippets.push(group([block([`(${name})`], pass)], { reason: "One pass through the rules." }));
  const run = [directive("import", name)];
  const further = (): Node[] => {
    const ifAgain = (matcher: string): Node =>
      directive(matcher, "vars", builder.variableName(NEXT), "again");
    // Current Caddy joins neighbours that have the same matcher, and would test it only once.
    const round = block(["route"], [ifAgain("@again"), block(["route", "@again"], run)]);
    const roundName = `${name}_again`;
    if (count > 2) builder.snippets.push(block([`(${roundName})`], [round]));
    const rounds =
      count > 2 ? Array.from({ length: count - 1 }, () => directive("import", roundName)) : [round];
    return [...rounds, ifAgain("@endless"), directive("error", "@endless", "500")];
  };
  const reason = "Apache runs the rules again for a rewritten path or an index page.";
  const passes = [block(["route"], run), ...(count > 1 ? [group(further(), { reason })] : [])];
  return () => passes;
}
