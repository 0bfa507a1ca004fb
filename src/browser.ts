/** The part of the library that needs no disk and no server. A bundler takes this for `a2n` in a browser. */
export { convert, convertText, type ConvertResult } from "./commands/convert/convert.js";
export type { Diagnostic, Severity, Span } from "./diagnostics/diagnostic.js";
export { explainText, type ExplainOptions, type ExplainResult } from "./commands/explain/explain-input.js";
export type { Explanation } from "./commands/explain/explanation.js";
export type { Flow } from "./flow/flow.js";
export type { ConvertOptions, Options } from "./target/options.js";
export { decodeText } from "./apache/parse/decode-text.js";
export { parse, type ParseResult } from "./apache/parse/parse.js";
export type { Argument, Directive } from "./apache/parse/syntax-tree.js";
export { defineTarget, type Target, type TargetContext } from "./target/target.js";
