export { convert, type ConvertResult } from "./convert.js";
export type { Diagnostic, Severity, Span } from "./diagnostics/diagnostic.js";
export { convertPath } from "./disk/convert-path.js";
export type { Flow } from "./flow/flow.js";
export type { ConvertOptions, Options } from "./options.js";
export { parse, type ParseResult } from "./parse/parse.js";
export type { Argument, Directive } from "./parse/syntax-tree.js";
export { defineTarget, type Target, type TargetContext } from "./target.js";
