import {
  ALWAYS,
  all,
  allOf,
  conjuncts,
  isEmpty,
  isSet,
  matches,
  type Condition,
} from "../../../flow/condition.js";
import {
  rewriteOf,
  SAME_QUERY,
  type Action,
  type NamedValue,
  type Setting,
  type Step,
} from "../../../flow/flow.js";
import { testsOf } from "../../../flow/inspect.js";
import {
  choice,
  constantOf,
  fact,
  isFact,
  leadingLiteral,
  text,
  variable,
  type Text,
} from "../../../flow/text.js";
import { transformCondition } from "../../../flow/transform.js";
import { endingWith } from "../../../regex/build-pattern.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import { knowingPaths, type Knowledge } from "../../../flow/prove/prover.js";
import { canBeUntidy, possibleValues } from "../../../flow/prove/text-values.js";
import { RULE_MATCH, type RewriteRule } from "../../site/rewrite.js";
import type { Scope } from "../../site/site.js";
import { planAccess } from "../access.js";
import type { PlanContext } from "../context.js";
import { inMergeOrder } from "../sections/merge-order.js";
import { FOLDER_WITH_SLASH } from "../request-kinds.js";
import { planRules } from "./rewriting.js";
import type { RuleEffects } from "./rule-effects.js";

/*
 * A server's own rules run before anything is mapped to a file. Their result is not seen by those rules again,
 * and without [PT] it names a file in the document root while the URL stays what it was.
 */
const TRANSLATED = ":translated";
const ASKED = ":asked_path";

interface ServerPhase {
  readonly steps: readonly Step[];
  /** The URL as `<Location>` sees it. */
  readonly askedPath: Text;
  /** When an `Alias`, a `ProxyPass` or a server's `Redirect` with this condition acts. */
  readonly isMapped: (when: Condition) => Condition;
  readonly environment: readonly NamedValue[];
  /** The steps that rewrite to a file. */
  readonly toFiles: readonly Step[];
}

function serverRules(scopes: readonly Scope[]): readonly RewriteRule[] {
  const settings = scopes
    .filter(({ selector }) => selector.kind === "server")
    .map((scope) => scope.settings.rewrite);
  if (!settings.findLast((rewrite) => rewrite?.engine)?.engine?.value) return [];
  const [own, main] = settings.toReversed();
  const handedDown = own?.options?.has("ignoreInherit") ? undefined : main?.options;
  if (own?.options?.has("inherit") || handedDown?.has("inheritDown"))
    return [...(own?.rules ?? []), ...(main?.rules ?? [])];
  const isBefore =
    own?.options?.has("inheritBefore") === true || handedDown?.has("inheritDownBefore") === true;
  return [...(isBefore ? (main?.rules ?? []) : []), ...(own?.rules ?? [])];
}

/** A proxied request passes the access rules of `<Location>` and `<Proxy>`, but of no directory. */
function guardsOfProxy(context: PlanContext, scopes: readonly Scope[], step: Step): Step[] {
  const action = step.actions.at(-1);
  if (action?.kind !== "proxy") return [];
  const mount = { kind: "proxy", own: ALWAYS, folder: "/", url: leadingLiteral(action.url) } as const;
  const sections = inMergeOrder(context.prover, scopes, [mount], fact("path"));
  return planAccess({ ...context, sections }).map((guard) => ({
    ...guard,
    when: all(step.when, guard.when),
  }));
}

/** Apache refuses to put a decoded space into a query, which [B] would have escaped. */
function refusalOfRawQuery({ prover }: PlanContext, step: Step): Step[] {
  const spaced = (rewriteOf(step)?.query.added ?? []).filter(
    (part) =>
      part.kind === "capture" &&
      part.match === RULE_MATCH &&
      prover.overlap(possibleValues(prover, [part], step.when), prover.shape(" ")),
  );
  const when = all(step.when, matches(spaced, regex("[\\x00- ]")));
  const reason = "Apache refuses a query that a rule has put a space in.";
  return spaced.length > 0 ? [{ when, actions: [{ kind: "refuse", status: 403 }], reason }] : [];
}

export function planServerPhase(
  context: PlanContext,
  scopes: readonly Scope[],
  effects: RuleEffects,
): ServerPhase {
  const { prover } = context;
  const rules = serverRules(scopes);
  const set = {
    folder: "/",
    subject: fact("path"),
    isServer: true,
    base: undefined,
    when: isEmpty(variable(TRANSLATED)),
    rules,
  };
  const passesThrough = new Set(rules.filter(({ flags }) => flags.passThrough).map(({ origin }) => origin));
  const setTo = (name: string, value: Text): Action => ({ kind: "set", name, value });
  const planned = planRules(context, [set], effects);
  const namesFile = (step: Step): boolean => !step.origin || !passesThrough.has(step.origin);
  const leadingTo = (from: readonly Step[]): Knowledge => {
    const targets = from.flatMap((step) => {
      const path = rewriteOf(step)?.path;
      if (!path) return [];
      return canBeUntidy(prover, path, step.when)
        ? prover.languages.concat(prover.languages.string(leadingLiteral(path)), prover.languages.everything)
        : possibleValues(prover, path, step.when);
    });
    return knowingPaths(prover.languages.or(...targets));
  };
  const toFiles = planned.filter((step) => rewriteOf(step) && namesFile(step));
  const [reached, rewritten] = [leadingTo(toFiles), leadingTo(planned)];
  const steps = planned.flatMap((guarded): Step[] => {
    const isNeeded = prover.canHold(guarded.when, rewritten);
    const step = isNeeded
      ? guarded
      : { ...guarded, when: allOf(conjuncts(guarded.when).filter((part) => part !== set.when)) };
    const rewrite = rewriteOf(step);
    if (!rewrite) return [...guardsOfProxy(context, scopes, step), step];
    const marks = [setTo(TRANSLATED, text("1")), ...(namesFile(step) ? [setTo(ASKED, fact("path"))] : [])];
    return [
      ...refusalOfRawQuery(context, step),
      { ...step, actions: [...step.actions.slice(0, -1), ...marks, { ...rewrite, then: "resume" }] },
    ];
  });
  const asked = variable(ASKED);
  const rewritesToFiles = toFiles.length > 0;
  return {
    steps: [
      { when: set.when, actions: [setTo(ASKED, [])] },
      ...steps,
      { when: ALWAYS, actions: [setTo(TRANSLATED, [])] },
    ],
    askedPath: rewritesToFiles
      ? choice("location", [
          { when: isSet(asked), value: asked },
          { when: ALWAYS, value: fact("path") },
        ])
      : fact("path"),
    isMapped: (when) => (rewritesToFiles && prover.canHold(when, reached) ? isEmpty(asked) : ALWAYS),
    toFiles,
    environment: rewritesToFiles ? [{ name: "SCRIPT_NAME", value: asked }] : [],
  };
}

/** The server's rules also run for an index name that is not there, and a script that they name then answers. */
export function rewritesOfIndexName(
  { prover }: PlanContext,
  { toFiles }: ServerPhase,
  index: Setting<readonly string[]>,
): Step[] {
  const [name] = index.at(-1)?.value ?? [];
  if (name === undefined || index.length > 1) return [];
  const page = text(fact("path"), name);
  return toFiles.flatMap((step): Step[] => {
    const target = constantOf(rewriteOf(step)?.path ?? []);
    const asksDisk = testsOf(step.when).some(({ kind }) => kind === "onDisk");
    if (
      !asksDisk ||
      target === undefined ||
      target.endsWith(`/${name}`) ||
      !prover.canHold(all(step.when, matches(fact("path"), endingWith(`/${name}`))))
    )
      return [];
    const when = transformCondition(step.when, {
      part: (part) => (isFact([part], "path") ? page : undefined),
    });
    const reason = `Apache looks for ${name} first, and the rule above takes that name.`;
    return [
      {
        when: all(FOLDER_WITH_SLASH, when),
        actions: [{ kind: "rewrite", path: page, query: SAME_QUERY, then: "lookup" }],
        reason,
      },
    ];
  });
}
