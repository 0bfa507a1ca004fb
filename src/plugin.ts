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
} from "./target/target.js";
export type { Options } from "./target/options.js";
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
export type { Pattern } from "./regex/pattern.js";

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
export { splitUrl } from "./flow/url-text.js";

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
export { withRedirectTables, type RedirectTable, type TableRow } from "./flow/reduce/redirect-tables.js";
export { byPathLead, type Branch } from "./flow/reduce/by-path-lead.js";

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
} from "./regex/build-pattern.js";
export { regex } from "./regex/pcre/parse-pattern.js";
export { fromBytes, toBytes } from "./regex/bytes.js";
export { fixedPrefix, groupIndexes } from "./regex/inspect-pattern.js";
export { isEnd, isStart, itemsOf } from "./regex/walk-pattern.js";
export { fixedStrings } from "./regex/fixed-strings.js";
export { withoutCaptures } from "./regex/without-captures.js";
export { matchPattern } from "./regex/match-pattern.js";
export { findsMatch } from "./flow/reduce/tests/finds-match.js";
export { printPcre } from "./regex/pcre/print-pattern.js";
export { fitsRe2, printRe2 } from "./regex/re2/print-re2.js";
export { inRe2 } from "./flow/reduce/tests/to-re2.js";

// What can be proved about a request
export { Prover, proversForHosts } from "./flow/prove/prover.js";
export type { Language } from "./regex/languages/languages.js";
export { canBeUntidy, possibleValues } from "./flow/prove/text-values.js";
export { lookupsAreIdle } from "./flow/passes/idle-lookups.js";
export { needsEscaping } from "./flow/reduce/escaping.js";
export { wholeFolderOf } from "./flow/reduce/whole-folder.js";

// Tests and facts in simpler terms
export {
  asOnePattern,
  fitsOnePattern,
  groupBySubject,
  soleSubject,
} from "./flow/reduce/tests/one-pattern.js";
export { splitLongTest } from "./flow/reduce/tests/long-patterns.js";
export { comparisonAsMatch } from "./flow/reduce/tests/comparisons.js";
export { networksAsPattern } from "./flow/reduce/tests/networks.js";
export { clockField } from "./flow/reduce/tests/clock.js";
export { guardsAccess, isIdleLinkTest, leaningOutcome } from "./flow/reduce/tests/unknown-tests.js";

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
} from "./flow/reduce/file-by-url.js";
export { isAliased, onDiskAt } from "./flow/reduce/disk-paths.js";
export { iniValues, isOwnHeader, unusualScripts } from "./flow/reduce/php-fpm.js";

// Headers and media types
export { groupByHeader, headerAfter, requestHeaderValues } from "./flow/reduce/header-values.js";
export { apacheTypes, decidingTypeTests } from "./flow/reduce/tests/content-type-tests.js";
export { standardMediaTypes } from "./flow/media-types/standard-types.js";

// Host names and sockets
export { coversName, nameAsRegex, namesCanOverlap, namesOf } from "./flow/host-names.js";
export { defaultOn, describeSocket, listenerOn, socketsOf } from "./flow/sockets.js";

// Printing
export { TreePrinter } from "./target/output/tree-printer.js";
export { commentLines } from "./target/output/comments.js";
export { assumptions } from "./target/output/assumptions.js";
export { joinCertificatesCommand } from "./target/output/join-certificates.js";
export { movedLog } from "./target/output/moved-log.js";
