import {
  all,
  capture,
  conditionKey,
  endsPass,
  fact,
  flatMapped,
  isAlways,
  isEmpty,
  needsEscaping,
  possibleValues,
  readByAction,
  SAME_QUERY,
  testsOf,
  text,
  transformStep,
  valueKey,
  withRedirectTables,
  type Action,
  type Condition,
  type Part,
  type Query,
  type Redirect,
  type Step,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { buildConditional } from "./conditions.js";
import { nextPassLocation, type PassMarks } from "./internal-locations.js";
import { loginLocation } from "./logins.js";
import type { NativeTerms } from "./native-terms.js";
import { proxyRoute } from "../serving/proxy.js";
import { buildReturn, fitsRewrite, reportDifferences, wholeQuery } from "./redirects.js";
import { isOwnSite } from "./request-host.js";
import { buildRewrite, capturingPath, rewriteQuery, splitPathTests, type PathSplit } from "./rewrites.js";
import { withRefusalLists } from "./refusals.js";
import { buildTable } from "./tables.js";
import { directive, group, set, type Node } from "../tree/tree.js";
import { amongSteps, buildValue, type Use } from "./values.js";

/** A step as NGINX directives, and the part of its condition that must go around them. */
interface Built {
  readonly step: Step;
  readonly when: Condition;
  readonly body: readonly Node[];
  readonly use: Use;
}

/** From this many plain redirects in a row on, they are looked up in a map. */
const TABLE_LENGTH = 10;

const SUBJECT_NAMES: Readonly<Record<string, string>> = {
  path: "url",
  query: "query",
  requestLine: "request",
  hostName: "host",
  host: "host",
};

/** Names each match after what it looks at, since its captures show in the output. */
function nameMatches(step: Step): Step {
  const names = new Map<string, string>();
  for (const test of testsOf(step.when)) {
    if (test.kind !== "matches" || test.binds === undefined || names.has(test.binds)) continue;
    const [part] = test.subject;
    const stem =
      (part && "name" in part && test.subject.length === 1 ? SUBJECT_NAMES[part.name] : undefined) ?? "match";
    names.set(test.binds, [...names.values()].includes(stem) ? `${stem}${names.size + 1}` : stem);
  }
  if (names.size === 0) return step;
  return transformStep(step, {
    part: (part) =>
      part.kind === "capture" ? capture(names.get(part.match) ?? part.match, part.group) : undefined,
    test: (test) =>
      test.kind === "matches" && test.binds !== undefined
        ? { ...test, binds: names.get(test.binds) ?? test.binds }
        : undefined,
  });
}

export class StepBuilder {
  constructor(
    private readonly builder: Builder,
    private readonly terms: NativeTerms,
    private readonly marks: PassMarks,
    /** The rewrites after which the steps below stand for the next pass. */
    private readonly goingOn: ReadonlySet<Step>,
  ) {}

  build(steps: readonly Step[]): Node[] {
    const runs: Node[][] = [];
    let plain: Step[] = [];
    const entries = this.builder.hasMaps
      ? withRedirectTables(withRefusalLists(this.builder, this.terms, steps), TABLE_LENGTH)
      : steps;
    for (const entry of entries) {
      if ("actions" in entry) plain.push(entry);
      else {
        runs.push(
          this.#buildPlain(plain),
          buildTable(this.builder, this.terms, entry, (rest) => this.#buildPlain(rest)),
        );
        plain = [];
      }
    }
    return flatMapped([...runs, this.#buildPlain(plain)], (run) => run);
  }

  #buildPlain(steps: readonly Step[]): Node[] {
    const runs: Built[][] = [];
    let shared: string | undefined;
    for (const step of steps) {
      const built = this.#build(step);
      // Rules that end the pass change nothing for the next, so those with the same conditions share an `if`.
      const canShare =
        !isAlways(built.when) &&
        built.use.before.length === 0 &&
        step.actions.every(endsPass) &&
        !this.goingOn.has(step);
      const key = canShare ? conditionKey(built.when) : undefined;
      if (key !== undefined && key === shared) runs.at(-1)?.push(built);
      else runs.push([built]);
      shared = key;
    }
    return flatMapped(runs, (run) => {
      const first = run[0];
      if (!first) return [];
      this.builder.span = first.step.origin?.span ?? this.builder.span;
      const reads = isAlways(first.when)
        ? []
        : flatMapped(run, ({ step }) => flatMapped(step.actions, readByAction));
      const isAlike =
        run.every(({ step }) => !step.origin && step.reason === first.step.reason) || run.length === 1;
      const body = flatMapped(run, (built) => (isAlike ? built.body : [group(built.body, built.step)]));
      return [
        group(buildConditional(this.builder, first.when, reads, body, first.use), isAlike ? first.step : {}),
      ];
    });
  }

  #build(given: Step): Built {
    const { builder } = this;
    builder.span = given.origin?.span ?? builder.span;
    const named = nameMatches(given);
    const step = this.terms.step(named);
    const use = amongSteps();
    const last = step.actions.at(-1);
    const goesOn = this.goingOn.has(given);
    const assignments = flatMapped(step.actions, (action) => this.#assignment(action, use));
    const wrapped = (body: readonly Node[], when = step.when): Built => ({
      step,
      when,
      body: assignments.concat(body),
      use,
    });
    const splitFor = (when: Condition, target: Text): PathSplit =>
      assignments.length > 0
        ? { ...splitPathTests(all(), target), others: when }
        : splitPathTests(when, target);
    const rewrite = (path: Text, query: Query, when = step.when, before: readonly Node[] = []): Built => {
      const target = text(path, rewriteQuery(query));
      const split =
        before.length > 0 ? { ...splitPathTests(all(), target), others: when } : splitFor(when, target);
      const isRaw =
        last?.kind === "rewrite" && query.added.some((part) => this.#escapingShows(part, named.when));
      return wrapped(
        [...before, buildRewrite(builder, split, target, goesOn ? undefined : "last", isRaw, use)],
        split.others,
      );
    };
    switch (last?.kind) {
      case "refuse":
        return wrapped([directive("return", String(last.status))]);
      case "rewrite":
        return rewrite(
          text(
            last.then === "serve" || goesOn ? "" : nextPassLocation(builder, last.then, this.marks),
            last.path,
          ),
          last.query,
        );
      case "proxy": {
        const { prefix, path, before } = proxyRoute(builder, last.url, step.when, use);
        return rewrite(text(prefix, path), last.query, step.when, before);
      }
      case "authenticate": {
        const login = named.actions.at(-1) as typeof last;
        const flag = builder.once(`login ${valueKey(login)}`, () => builder.fresh("login"));
        const prefix = builder.once(`gate ${flag}`, () => loginLocation(builder, this.terms, login, flag));
        return rewrite(text(prefix, fact("path")), SAME_QUERY, all(step.when, isEmpty(native(flag))));
      }
      case "redirect": {
        const { body, when } = this.#redirect(last, step.when, splitFor, use);
        return wrapped([body], when);
      }
      default:
        return wrapped([]);
    }
  }

  #assignment(action: Action, use: Use): Node[] {
    const { builder } = this;
    if (action.kind === "set")
      return [set(builder.variableName(action.name), buildValue(builder, action.value, use))];
    return action.kind === "setQuery"
      ? [set("args", buildValue(builder, wholeQuery(action.query), use))]
      : [];
  }

  /** Apache copies a capture into the query as it is, so `+` and `&` keep their meaning there. */
  #escapingShows(part: Part, when: Condition): boolean {
    const { prover } = this.builder;
    return (
      part.kind === "capture" && prover.overlap(possibleValues(prover, [part], when), prover.shape("[+&%]"))
    );
  }

  #redirect(
    redirect: Redirect,
    when: Condition,
    splitFor: (when: Condition, target: Text) => PathSplit,
    use: Use,
  ): { body: Node; when: Condition } {
    const { builder } = this;
    reportDifferences(builder, redirect, when);
    const { url, query, fragment = [], escapes, status } = redirect;
    const unsafe = new Set(
      [...url, ...query.added, ...fragment].filter(
        (part) => !isOwnSite(part) && needsEscaping(builder.prover, part, when, escapes !== "nothing"),
      ),
    );
    const written = text(url, rewriteQuery(query));
    const { split, target } = capturingPath(builder, splitFor(when, written), written);
    const isOwnCapture = (part: Part): boolean => part.kind === "capture" && part.match === split.binds;
    const isCovered = (part: Part): boolean =>
      isOwnCapture(part) || (part.kind === "fact" && !target.includes(part));
    const isOneLine = unsafe.size > 0 || !isAlways(split.path);
    if (!isOneLine || !fitsRewrite(redirect) || ![...unsafe].every(isCovered)) {
      return { body: buildReturn(builder, redirect, unsafe, use), when };
    }
    return {
      body: buildRewrite(builder, split, target, status === 301 ? "permanent" : "redirect", false, use),
      when: split.others,
    };
  }
}
