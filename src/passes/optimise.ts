import type { Flow, Host } from "../flow/flow.js";
import { Prover } from "../prove/prover.js";
import { closeWhenServing } from "./close-when-serving.js";
import { dropDeadSteps } from "./drop-dead-steps.js";
import { dropLookupGuards } from "./drop-lookup-guards.js";
import { dropUnreadVariables } from "./drop-unread-variables.js";
import { finishRewrites } from "./finish-rewrites.js";
import { foldConstants } from "./fold-constants.js";
import { foldSelfComparisons } from "./fold-self-comparisons.js";
import { inlineVariables } from "./inline-variables.js";
import { mergeAssignments } from "./merge-assignments.js";
import type { Pass } from "./pass.js";
import { redirectAsAsked } from "./redirect-as-asked.js";
import { simplifyConditions } from "./simplify-conditions.js";
import { useFallbacks } from "./use-fallbacks.js";
import { useWholePath } from "./use-whole-path.js";

const TIDY: readonly Pass[] = [dropUnreadVariables, foldConstants, simplifyConditions];

export const PASSES: readonly Pass[] = [
  dropUnreadVariables,
  foldSelfComparisons,
  useWholePath,
  ...TIDY,
  inlineVariables,
  ...TIDY,
  mergeAssignments,
  dropLookupGuards,
  dropDeadSteps,
  redirectAsAsked,
  finishRewrites,
  ...TIDY,
  useFallbacks,
  closeWhenServing,
  simplifyConditions,
  finishRewrites,
];

/** A prover's budget is meant for one site of ordinary size. */
const HOSTS_FOR_A_PROVER = 100;

export function optimise(flow: Flow, passes: readonly Pass[] = PASSES): Flow {
  let prover = new Prover();
  let count = 0;
  const run = (host: Host): Host => {
    if (++count % HOSTS_FOR_A_PROVER === 0) prover = new Prover();
    const own = passes.reduce((result, pass) => pass(result, prover), host);
    return host.folders
      ? { ...own, folders: host.folders.map((part) => ({ ...part, host: run(part.host) })) }
      : own;
  };
  return { ...flow, hosts: flow.hosts.map(run) };
}
