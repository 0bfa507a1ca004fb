import { ALWAYS, NEVER, all, allOf, any, anyOf, equals, not, type Condition } from "../../flow/condition.js";
import { fact, text } from "../../flow/text.js";
import type { Requirement } from "../site/access.js";

/** At most one of the three holds. When none does, the requirement is neutral. */
interface Verdict {
  readonly granted: Condition;
  readonly denied: Condition;
  readonly needsUser: Condition;
}

/** The members of each group once somebody has logged in; undefined before that. */
type Login = ReadonlyMap<string, readonly string[]> | undefined;

function ownVerdict(requirement: Requirement, login: Login): Verdict {
  const decided = (granted: Condition): Verdict => ({ granted, denied: not(granted), needsUser: NEVER });
  if (requirement.kind === "request") return decided(requirement.grants);
  if (requirement.kind === "user" || requirement.kind === "group") {
    if (!login) return { granted: NEVER, denied: NEVER, needsUser: ALWAYS };
    if (requirement.kind === "user") return decided(requirement.grants);
    const wanted = new Set(requirement.groups.map((name) => name.toLowerCase()));
    const members = [...login].flatMap(([name, users]) => (wanted.has(name.toLowerCase()) ? users : []));
    return decided(anyOf([...new Set(members)].map((user) => equals(fact("user"), text(user)))));
  }
  const inner = requirement.of.map((child) => verdictOf(child, login, requirement.kind));
  const some = (key: keyof Verdict): Condition => anyOf(inner.map((verdict) => verdict[key]));
  const [granted, denied, needsUser] = [some("granted"), some("denied"), some("needsUser")];
  if (requirement.kind === "all") {
    return {
      denied,
      needsUser: all(needsUser, not(denied)),
      granted: all(granted, not(denied), not(needsUser)),
    };
  }
  return {
    granted,
    needsUser: all(needsUser, not(granted)),
    denied: all(denied, not(granted), not(needsUser)),
  };
}

function methodsOf(requirement: Requirement): Condition {
  if (!("of" in requirement)) return requirement.methods;
  return allOf([requirement.methods, anyOf(requirement.of.map(methodsOf))]);
}

/** Follows mod_authz_core's `apply_authz_sections`. */
export function verdictOf(requirement: Requirement, login: Login, parent: "all" | "any" = "all"): Verdict {
  const own = ownVerdict(requirement, login);
  // A negation can only refuse: what it would have refused becomes neutral.
  const verdict = requirement.negated ? { granted: NEVER, denied: own.granted, needsUser: NEVER } : own;
  const applies = methodsOf(requirement);
  return {
    granted: parent === "all" ? any(not(applies), verdict.granted) : all(applies, verdict.granted),
    denied: all(applies, verdict.denied),
    needsUser: all(applies, verdict.needsUser),
  };
}
