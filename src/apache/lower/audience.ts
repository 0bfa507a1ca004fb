import { type Condition, isNever } from "../../flow/condition.js";
import type { Requirement } from "../site/access.js";
import type { Settings } from "../site/site.js";

type Bound = (grants: Condition) => boolean;

function isLocal(condition: Condition): boolean {
  if (condition.kind === "any") return condition.of.every(isLocal);
  if (condition.kind === "all") return condition.of.some(isLocal);
  if (condition.kind !== "inNetwork") return isNever(condition);
  return condition.networks.every((network) => /^127\..*\/(?:[89]|\d\d)$|^::1\/128$/.test(network));
}

function staysWithin(requirement: Requirement, bound: Bound): boolean {
  if (requirement.negated || requirement.methods.kind !== "constant") return false;
  if (!("of" in requirement)) return requirement.kind === "request" && bound(requirement.grants);
  const test = (member: Requirement): boolean => staysWithin(member, bound);
  return requirement.kind === "any" ? requirement.of.every(test) : requirement.of.some(test);
}

const admitsOnly =
  (bound: Bound) =>
  ({ requirement, hostAccess }: Settings): boolean =>
    (requirement !== undefined && staysWithin(requirement.value, bound)) ||
    (hostAccess !== undefined && bound(hostAccess.value.allows));

/** These two judge a section by its own access rules. */
export const admitsNobody = admitsOnly(isNever);
export const admitsOnlyLocalClients = admitsOnly(isLocal);
