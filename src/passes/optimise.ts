import type { Flow } from "../flow/flow.js";
import { Prover } from "../prove/prover.js";
import { dropUnreadVariables } from "./drop-unread-variables.js";
import { foldConstants } from "./fold-constants.js";
import type { Pass } from "./pass.js";
import { simplifyConditions } from "./simplify-conditions.js";

const TIDY: readonly Pass[] = [dropUnreadVariables, foldConstants, simplifyConditions];

export const PASSES: readonly Pass[] = [...TIDY, ...TIDY];

export function optimise(flow: Flow, passes: readonly Pass[] = PASSES): Flow {
  const prover = new Prover();
  return {
    ...flow,
    hosts: flow.hosts.map((host) => passes.reduce((result, pass) => pass(result, prover), host)),
  };
}
