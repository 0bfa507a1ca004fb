/* All that a target may use. It is published as `a2n/plugin`, so every name here must keep working. */

// Declaring a target
export {
  defineTarget,
  startOfInput,
  type ConfigCheck,
  type Instruction,
  type OutputFile,
  type OutputTree,
  type Placement,
  type Rehearsal,
  type Target,
  type TargetContext,
  type TargetSite,
} from "./target.js";
export type { Options } from "./options.js";
export { defineDiagnostics, type Diagnostic, type Report, type Span } from "./diagnostics/diagnostic.js";

// The Flow's types
export type {
  Action,
  ErrorPage,
  Flow,
  Handler,
  Host,
  Lifetime,
  NamedValue,
  Query,
  Redirect,
  Response,
  Rewrite,
  Serving,
  Setting,
  Step,
  Substitutions,
} from "./flow/flow.js";
export type { Case, Condition, DiskTest, Origin, Test } from "./flow/condition.js";
export type { Fact, Part, Table, Text, TextFunction } from "./flow/text.js";
export type { HeaderChange, Listing, Substitution } from "./flow/response.js";
export type { AccessLog, Listener, LogField, Server, Tls } from "./flow/server.js";
export type { Pool, Proxying, Replacement } from "./flow/proxying.js";
export type { Pattern } from "./pattern/pattern.js";

// Texts
export {
  capture,
  choice,
  constantOf,
  dropLeading,
  fact,
  isFact,
  isHost,
  leadingLiteral,
  requestHeader,
  text,
  variable,
} from "./flow/text.js";
export { escapePath, unescapePath } from "./flow/escape.js";
export { splitUrl } from "./plan/url-text.js";

// Conditions
export {
  all,
  allOf,
  ALWAYS,
  any,
  anyOf,
  conjuncts,
  constant,
  disjuncts,
  equals,
  isAlways,
  isEmpty,
  isNever,
  isSet,
  matches,
  NEVER,
  not,
  onDisk,
} from "./flow/condition.js";
export { asMatch, foldTest } from "./flow/fold.js";

// Steps
export {
  changesQuery,
  endsPass,
  isRefusal,
  isTerminal,
  rewriteOf,
  SAME_QUERY,
  withFullPasses,
} from "./flow/flow.js";
export { withRedirectTables, type RedirectTable, type TableRow } from "./reduce/redirect-tables.js";
export { byPathLead, type Branch } from "./reduce/by-path-lead.js";

// Inspecting and transforming any part of the Flow
export {
  areStable,
  bindsCaptures,
  groupsIn,
  hasFact,
  readByAction,
  readByCondition,
  readByHost,
  readByStep,
  readByText,
  testsOf,
  testsOnly,
} from "./flow/inspect.js";
export { flatMapped } from "./lists.js";
export { conditionKey, textKey, valueKey } from "./flow/keys.js";
export {
  transformAction,
  transformCondition,
  transformHost,
  transformStep,
  transformText,
  type Transform,
} from "./flow/transform.js";

// Patterns, which work on bytes
export {
  alternatives,
  ANYTHING,
  caseless,
  END,
  exactly,
  literal,
  normalise,
  sequence,
  START,
} from "./pattern/build-pattern.js";
export { regex } from "./pattern/parse-pattern.js";
export { fromBytes, toBytes } from "./pattern/bytes.js";
export { fixedPrefix, groupIndexes } from "./pattern/inspect-pattern.js";
export { isEnd, isStart, itemsOf } from "./pattern/walk-pattern.js";
export { fixedStrings } from "./pattern/fixed-strings.js";
export { withoutCaptures } from "./pattern/without-captures.js";
export { matchPattern } from "./pattern/match-pattern.js";
export { findsMatch } from "./reduce/finds-match.js";
export { printPcre } from "./pattern/print-pattern.js";
export { fitsRe2, printRe2 } from "./re2/print-re2.js";
export { inRe2 } from "./re2/to-re2.js";

// What can be proved about a request
export { Prover, proversForHosts } from "./prove/prover.js";
export type { Language } from "./pattern/languages.js";
export { canBeUntidy, possibleValues } from "./prove/text-values.js";
export { lookupsAreIdle } from "./passes/idle-lookups.js";
export { needsEscaping } from "./reduce/escaping.js";
export { wholeFolderOf } from "./reduce/whole-folder.js";

// Tests and facts in simpler terms
export { asOnePattern, fitsOnePattern, groupBySubject, soleSubject } from "./reduce/one-pattern.js";
export { splitLongTest } from "./reduce/long-patterns.js";
export { comparisonAsMatch } from "./reduce/comparisons.js";
export { networksAsPattern } from "./reduce/networks.js";
export { clockField } from "./reduce/clock.js";
export { guardsAccess, isIdleLinkTest, leaningOutcome } from "./reduce/unknown-tests.js";

// Files and scripts
export {
  fileByUrl,
  isLocatable,
  isNameTest,
  namesInPath,
  needsWalk,
  scriptAndPathInfo,
  scriptNames,
  sparesScripts,
} from "./reduce/file-by-url.js";
export { isAliased, onDiskAt } from "./reduce/disk-paths.js";
export { iniValues, isOwnHeader, unusualScripts } from "./reduce/php-fpm.js";

// Headers and media types
export { groupByHeader, headerAfter, requestHeaderValues } from "./reduce/header-values.js";
export { apacheTypes, decidingTypeTests } from "./reduce/content-type-tests.js";
export { standardMediaTypes } from "./media-types/standard-types.js";

// Host names and sockets
export { coversName, nameAsRegex, namesCanOverlap, namesOf } from "./flow/host-names.js";
export { defaultOn, describeSocket, listenerOn, socketsOf } from "./flow/sockets.js";

// Printing
export { TreePrinter } from "./output/tree-printer.js";
export { commentLines } from "./output/comments.js";
export { assumptions } from "./output/assumptions.js";
export { joinCertificatesCommand } from "./output/join-certificates.js";
export { movedLog } from "./output/moved-log.js";
