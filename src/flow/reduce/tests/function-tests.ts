import { all, ALWAYS, any, anyOf, matches, not, type Condition, type Test } from "../../condition.js";
import type { Host, Step } from "../../flow.js";
import { asMatch, foldCaseChange } from "../../fold.js";
import { bindsCaptures, readByCondition, readByText } from "../../inspect.js";
import { isHost, type Part, type Text } from "../../text.js";
import { transformCondition } from "../../transform.js";
import { beforeUnescaping } from "../../../regex/before-function.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import { ungrouped } from "../../../regex/without-captures.js";
import { findsMatch } from "./finds-match.js";
import type { Doubt } from "../settle-doubts.js";

type Call = Part & { kind: "call"; name: keyof typeof CHANGED_BY };

/** Each function leaves alone a value that this does not match. */
const CHANGED_BY = { lower: "[A-Z]", upper: "[a-z]", unescape: "%" };
/** Apache's expressions decode such a value to nothing. */
const MALFORMED = "%(?:00|.?$|[^\\dA-Fa-f]|.[^\\dA-Fa-f])";

const isRespelling = (part: Part): part is Call =>
  part.kind === "call" && part.name !== "escape" && !isHost(part.argument);

/** The call that changes the case of a redirect's URL or decodes it. Without it, the redirect would go round for ever. */
export const respeltRedirect = ({ actions }: Step): Call | undefined =>
  actions.flatMap((action) => (action.kind === "redirect" ? action.url : [])).find(isRespelling);

/** Where the test may hold although the function changes its subject. */
function onceChanged(test: Test): Condition {
  const match = asMatch(test);
  const [call, ...rest] = match?.subject ?? [];
  if (!match || !call || rest.length > 0 || !isRespelling(call)) return ALWAYS;
  if (readByText(call.argument).some(isRespelling)) {
    const inner = foldCaseChange({ ...match, binds: undefined });
    return inner ? onceChanged(inner) : ALWAYS;
  }
  if (call.name !== "unescape") return foldCaseChange({ ...match, binds: undefined }) ?? ALWAYS;
  const pattern = beforeUnescaping(match.pattern);
  if (!pattern) return ALWAYS;
  return anyOf([
    matches(call.argument, ungrouped(pattern)),
    ...(findsMatch(match.pattern, "") ? [matches(call.argument, regex(MALFORMED))] : []),
  ]);
}

/**
 * For a server that cannot change a value's case or decode it. It uses the value as it comes, which is right
 * wherever the function would change nothing.
 */
export function functionDoubts(host: Host, report: (test: Test, name: string) => void) {
  const stored = new Map<string, Call>();
  const callIn = (value: Text): Call | undefined =>
    readByText(value)
      .map((part) =>
        part.kind === "variable" ? stored.get(part.name) : isRespelling(part) ? part : undefined,
      )
      .find(Boolean);
  for (const { actions } of host.steps) {
    for (const action of actions) {
      const call = action.kind === "set" && callIn(action.value);
      if (call && !action.name.startsWith(":")) stored.set(action.name, call);
    }
  }
  const withoutCalls = (condition: Condition): Condition =>
    transformCondition(condition, { part: (part) => (isRespelling(part) ? part.argument : undefined) });

  return (test: Test): Doubt | undefined => {
    const parts = readByCondition(test);
    const calls = parts.flatMap((part) => {
      const call = part.kind === "variable" ? stored.get(part.name) : undefined;
      return call ? [{ ...call, argument: [part] }] : isRespelling(part) ? [part] : [];
    });
    const [first] = calls;
    if (!first) return undefined;
    report(test, first.name);
    const hasOwnCaptures = parts.some(
      (part) => part.kind === "choice" && part.cases.some(({ when }) => bindsCaptures(when)),
    );
    const changes = hasOwnCaptures
      ? ALWAYS
      : withoutCalls(anyOf(calls.map(({ name, argument }) => matches(argument, regex(CHANGED_BY[name])))));
    const asItComes = withoutCalls(test);
    const unbound = asItComes.kind === "matches" ? { ...asItComes, binds: undefined } : asItComes;
    const changed = onceChanged(test);
    return {
      surely: all(not(changes), asItComes),
      possibly: changed === ALWAYS ? any(changes, unbound) : changed,
    };
  };
}
