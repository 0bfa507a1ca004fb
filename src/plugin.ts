/** All that a target may use: the Flow, ways to read and reshape it, and diagnostics. */
export { defineTarget, startOfInput, type Target, type TargetContext } from "./target.js";
export type { ConfigCheck, Instruction, OutputFile, OutputTree, Rehearsal, TargetSite } from "./target.js";
export type { Options } from "./options.js";
export { defineDiagnostics, type Diagnostic, type Report, type Span } from "./diagnostics/diagnostic.js";

export * from "./flow/condition.js";
export * from "./flow/flow.js";
export type * from "./flow/response.js";
export type * from "./flow/server.js";
export type { Pool, Proxying, Replacement } from "./flow/proxying.js";
export * from "./flow/text.js";
export { asMatch, foldTest } from "./flow/fold.js";
export * from "./flow/inspect.js";
export { conditionKey, textKey, valueKey } from "./flow/keys.js";
export * from "./flow/transform.js";

export type { Pattern } from "./pattern/pattern.js";
export { alternatives, ANYTHING, END, exactly, literal, sequence, START } from "./pattern/build-pattern.js";
export { fixedPrefix, fixedStrings, groupIndexes } from "./pattern/inspect-pattern.js";
export { withoutCaptures } from "./pattern/rebase-pattern.js";
export { matchPattern } from "./pattern/match-pattern.js";
export { regex } from "./pattern/parse-pattern.js";
export { printPcre } from "./pattern/print-pattern.js";

export { Prover } from "./prove/prover.js";
export { canBeUntidy, possibleValues } from "./prove/text-values.js";
export { comparisonAsMatch } from "./reduce/comparisons.js";
export * from "./reduce/file-by-url.js";
export * from "./reduce/one-pattern.js";
export { standardMediaTypes } from "./media-types/standard-types.js";
export { nginxMediaTypes } from "./media-types/nginx-types.js";
export { withRedirectTables, type RedirectTable, type TableRow } from "./reduce/redirect-tables.js";
export { splitLongTest } from "./reduce/long-patterns.js";
export { isAliased, onDiskAt } from "./reduce/disk-paths.js";

export * from "./flow/host-names.js";
export * from "./flow/sockets.js";
export { assumptions } from "./output/assumptions.js";
export { commentLines } from "./output/comments.js";
export { joinCommand } from "./output/join-certificates.js";
export { movedLog } from "./output/moved-log.js";
export { TreePrinter } from "./output/tree-printer.js";
export * from "./reduce/header-values.js";
export * from "./reduce/content-type-tests.js";
export * from "./reduce/unknown-tests.js";
export { needsEscaping } from "./reduce/escaping.js";
export { networksAsPattern } from "./reduce/networks.js";
export { lookupsAreIdle } from "./passes/idle-lookups.js";
export { splitUrl } from "./plan/url-text.js";
export { unescapePath } from "./flow/escape.js";
export { fitsRe2, printRe2 } from "./re2/print-re2.js";
export { inRe2 } from "./re2/to-re2.js";
export * from "./reduce/php-fpm.js";
export { caseless } from "./pattern/build-pattern.js";
