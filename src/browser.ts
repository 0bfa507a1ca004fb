/** The part of the library that needs no disk and no server. A bundler takes this for `a2n` in a browser. */
export { convert, convertText, type ConvertResult } from "./convert.js";
export type { Diagnostic, Severity, Span } from "./diagnostics/diagnostic.js";
export { explainText, type ExplainOptions, type ExplainResult } from "./explain/explain-input.js";
export type { Explanation } from "./explain/explanation.js";
export type { Flow } from "./flow/flow.js";
export type { ConvertOptions, Options } from "./options.js";
export { decodeText } from "./parse/decode-text.js";
export { parse, type ParseResult } from "./parse/parse.js";
export type { Argument, Directive } from "./parse/syntax-tree.js";
export { defineTarget, type Target, type TargetContext } from "./target.js";
