/* What the built-in targets need beyond `a2n/plugin`. It is not published, so names here may change. */

export { hasPrograms, isProgram } from "./flow/programs.js";
export { programsOfAnyName, requiredNames } from "./reduce/file-by-url.js";
export {
  aliasedPrograms,
  outranking,
  searchesFor,
  searchProgram,
  takesFolders,
  type Candidate,
} from "./reduce/programs.js";
export { backEndTls, reversalCases, reversalsWhere, type Reversals } from "./reduce/back-ends.js";
export type { ProxyHandler } from "./flow/proxying.js";
export { widened } from "./re2/widen.js";
export { functionDoubts, respeltRedirect } from "./reduce/function-tests.js";
export { settleDoubts, UNKNOWABLE, type Doubt } from "./reduce/settle-doubts.js";
export { withMissingFolders } from "./reduce/missing-folders.js";
export { addressIn } from "./reduce/networks.js";
export { makesHiddenNames } from "./reduce/hidden-names.js";
export { realPortOf, TRIAL_FOLDER, TRIAL_HEADING } from "./trial/ports.js";
export type { TrialPort } from "./target.js";
export { DEBIAN } from "./platform.js";
export type { NewServer } from "./switch/change.js";
export { withSwitch, type ConfigFiles } from "./switch/with-switch.js";
