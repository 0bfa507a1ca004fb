import type { Flow, Host } from "../flow.js";
import { proversForHosts } from "../prove/prover.js";
import { closeWhenServing } from "./close-when-serving.js";
import { decideChoices } from "./decide-choices.js";
import { dropDeadSteps } from "./drop-dead-steps.js";
import { dropLookupGuards } from "./drop-lookup-guards.js";
import { dropLoopGuards } from "./drop-loop-guards.js";
import { dropUnreadVariables, readsUnsetVariable } from "./drop-unread-variables.js";
import { emptyUnboundCaptures } from "./empty-unbound-captures.js";
import { findFilesByUrl } from "./files-by-url.js";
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

const tidy: Pass = (host, prover) => TIDY.reduce((result, pass) => pass(result, prover), host);

const inlineVariablesAndTidy: Pass = (host, prover) => {
  const changed = inlineVariables(host, prover);
  return changed === host ? host : tidy(changed, prover);
};

/** Dropping a step can leave a variable that nothing sets, which a target may refuse to read. That can drop more. */
const tidyUntilSet: Pass = (host, prover) =>
  readsUnsetVariable(host) ? tidyUntilSet(tidy(host, prover), prover) : host;

export const PASSES: readonly Pass[] = [
  dropUnreadVariables,
  foldSelfComparisons,
  useWholePath,
  findFilesByUrl,
  ...TIDY,
  inlineVariablesAndTidy,
  decideChoices,
  mergeAssignments,
  dropLookupGuards,
  dropDeadSteps,
  redirectAsAsked,
  finishRewrites,
  ...TIDY,
  useFallbacks,
  closeWhenServing,
  simplifyConditions,
  tidyUntilSet,
  emptyUnboundCaptures,
  finishRewrites,
  dropLoopGuards,
];

/** Is shown each host, or folder of a large tree, before the passes. What it returns is shown the result of each. */
export type Watcher = (planned: Host, folder?: string) => (pass: string, host: Host) => void;

export function optimise(flow: Flow, passes: readonly Pass[] = PASSES, watcher?: Watcher): Flow {
  const nextProver = proversForHosts();
  const run = (host: Host, folder?: string): Host => {
    const prover = nextProver();
    const show = watcher?.(host, folder);
    let own = host;
    for (const pass of passes) {
      own = pass(own, prover);
      show?.(pass.name, own);
    }
    return host.folders
      ? { ...own, folders: host.folders.map((part) => ({ ...part, host: run(part.host, part.folder) })) }
      : own;
  };
  return { ...flow, hosts: flow.hosts.map((host) => run(host)) };
}
