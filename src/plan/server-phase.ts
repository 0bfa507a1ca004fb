import { ALWAYS, all, isEmpty, isSet, type Condition } from "../flow/condition.js";
import { rewriteOf, type Action, type NamedValue, type Step } from "../flow/flow.js";
import { choice, fact, leadingLiteral, text, variable, type Text } from "../flow/text.js";
import { possibleValues } from "../prove/text-values.js";
import type { RewriteRule } from "../site/rewrite.js";
import type { Scope } from "../site/site.js";
import { planAccess } from "./access.js";
import type { PlanContext } from "./context.js";
import { inMergeOrder } from "./merge-order.js";
import { planRules } from "./rewriting.js";
import type { RuleEffects } from "./rules/rule-effects.js";

/*
 * A server's own rules run before anything is mapped to a file. Their result is not seen by those rules again,
 * and without [PT] it names a file in the document root while the URL stays what it was.
 */
const TRANSLATED = ":translated";
const ASKED = ":asked_path";

export interface ServerPhase {
  readonly steps: readonly Step[];
  /** The URL as `<Location>` sees it. */
  readonly askedPath: Text;
  /** When an `Alias`, a `ProxyPass` or a server's `Redirect` with this condition acts. */
  readonly isMapped: (when: Condition) => Condition;
  readonly environment: readonly NamedValue[];
}

export function serverRules(scopes: readonly Scope[]): readonly RewriteRule[] {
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
  const assign = (name: string, value: Text): Action => ({ kind: "set", name, value });
  const toFiles: Step[] = [];
  const steps = planRules(context, [set], false, effects).flatMap((step): Step[] => {
    const rewrite = rewriteOf(step);
    if (!rewrite) return [...guardsOfProxy(context, scopes, step), step];
    const namesFile = !step.origin || !passesThrough.has(step.origin);
    if (namesFile) toFiles.push(step);
    const marks = [assign(TRANSLATED, text("1")), ...(namesFile ? [assign(ASKED, fact("path"))] : [])];
    return [{ ...step, actions: [...step.actions.slice(0, -1), ...marks, { ...rewrite, then: "resume" }] }];
  });
  const targets = toFiles.map((step) => possibleValues(prover, rewriteOf(step)?.path ?? [], step.when));
  const reached = {
    values: new Map([["path", prover.languages.or(...targets)]]),
    outcomes: new Map<string, boolean>(),
  };
  const asked = variable(ASKED);
  const isFile = toFiles.length > 0;
  return {
    steps: [
      { when: set.when, actions: [assign(ASKED, [])] },
      ...steps,
      { when: ALWAYS, actions: [assign(TRANSLATED, [])] },
    ],
    askedPath: isFile
      ? choice("location", [
          { when: isSet(asked), value: asked },
          { when: ALWAYS, value: fact("path") },
        ])
      : fact("path"),
    isMapped: (when) => (isFile && prover.canHold(when, reached) ? isEmpty(asked) : ALWAYS),
    environment: isFile ? [{ name: "SCRIPT_NAME", value: asked }] : [],
  };
}
