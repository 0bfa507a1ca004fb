/* All that the built-in targets may use. It is not published, so names beyond `a2n/plugin` may change. */

export * from "./plugin.js";
export { hasPrograms, isProgram } from "./flow/programs.js";
export { programsOfAnyName, refusalByUrl, requiredNames } from "./flow/reduce/file-by-url.js";
export {
  aliasedPrograms,
  outranking,
  searchesFor,
  searchProgram,
  takesFolders,
  type Candidate,
} from "./flow/reduce/programs.js";
export { backEndTls, reversalCases, reversalsWhere, type Reversals } from "./flow/reduce/back-ends.js";
export type { ProxyHandler } from "./flow/proxying.js";
export { widened } from "./regex/re2/widen.js";
export { functionDoubts, respeltRedirect } from "./flow/reduce/tests/function-tests.js";
export { settleDoubts, UNKNOWABLE, type Doubt } from "./flow/reduce/settle-doubts.js";
export { withMissingFolders } from "./flow/reduce/missing-folders.js";
export { addressIn } from "./flow/reduce/tests/networks.js";
export { makesHiddenNames } from "./flow/reduce/hidden-names.js";
export { realPortOf, TRIAL_FOLDER, TRIAL_HEADING } from "./target/trial-ports.js";
export type { TrialPort } from "./target/target.js";
export { DEBIAN } from "./target/platform.js";
export type { NewServer } from "./target/switch/change.js";
export { withSwitch, type ConfigFiles } from "./target/switch/with-switch.js";
export * from "./target/common-diagnostics.js";
export { treeMakers, type TreeDirective, type TreeMakers, type TreeNode } from "./target/output/tree.js";
export { commonLack } from "./flow/reduce/tests/unknown-tests.js";
export { minLength } from "./regex/measure-pattern.js";
export { byExtension } from "./flow/media-types/by-extension.js";
export { placeOf } from "./diagnostics/diagnostic.js";
export { withFolders } from "./flow/inspect.js";
export { hasErrorPass } from "./flow/passes/later-passes.js";
export { hasErrorScript } from "./flow/passes/later-passes.js";
export { ADD_SLASH } from "./flow/flow.js";
export { aboutServer, aboutSite, type Draft } from "./target/output/drafts.js";
export { ALL_BYTES, bytesIn, isAnyByte } from "./regex/byte-set.js";
export { onlyRedirects } from "./flow/only-redirects.js";
export { hasEarlyLookups } from "./flow/passes/later-passes.js";
export { withoutLookupGuard } from "./flow/passes/later-passes.js";
export { isCapture, isStable } from "./flow/inspect.js";
export { pathLead } from "./flow/prove/plain-paths.js";
export { splitMounts, withinRegion, type MountedPart, type Mounts } from "./flow/reduce/mounts.js";
export { idleInLookups } from "./flow/passes/idle-lookups.js";
export { isLookupGuard } from "./flow/passes/later-passes.js";
export { readByOutcome } from "./flow/inspect.js";
export { variablesIn } from "./flow/inspect.js";
export { isSeenMissing, mayChooseStatus, wholeScript } from "./flow/reduce/error-script.js";
export { groupBody } from "./regex/inspect-pattern.js";
export { scriptMark } from "./flow/reduce/php-fpm.js";
export { knowingPaths } from "./flow/prove/prover.js";
export { mayTakePageAlone } from "./flow/prove/index-pages.js";
