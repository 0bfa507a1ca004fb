import { nginx } from "../targets/nginx/index.js";
import { DiagnosticCollector } from "./diagnostics/collector.js";
import type { Diagnostic } from "./diagnostics/diagnostic.js";
import { optionDiagnostics } from "./diagnostics/diagnostics.js";
import type { ConfigTree } from "./load/config-tree.js";
import { load } from "./load/load.js";
import { startOf, type Input } from "./load/read-input.js";
import { lower } from "./lower/lower.js";
import { resolveOptions, type ConvertOptions, type OptionProblem, type ResolvedOptions } from "./options.js";
import { optimise } from "./passes/optimise.js";
import { plan } from "./plan/plan.js";

export interface ConvertResult {
  /** The target's config. Empty when any diagnostic is an error. */
  readonly output: string;
  /** Sorted by file and line. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Converts the text of a `.htaccess` file. It does no I/O, and reports bad input instead of throwing. */
export function convert(source: string, options: ConvertOptions = {}): ConvertResult {
  if (typeof source !== "string") return refuse([{ option: "source", problem: "must be a string" }]);
  return convertInput({ kind: "text", text: source }, options);
}

export function convertInput(input: Input, options: ConvertOptions): ConvertResult {
  const resolved = resolveOptions(options);
  return "problems" in resolved ? refuse(resolved.problems) : runPipeline(input, resolved);
}

export function runPipeline(input: Input, { options, assumed }: ResolvedOptions): ConvertResult {
  const collector = new DiagnosticCollector();
  const { report, diagnostics } = collector;
  const target = options.to === "nginx" ? nginx : options.to;

  const tree = load(input, options, report);
  const site = lower(tree, report);
  if (collector.hasErrors()) return { output: "", diagnostics: collector.sorted() };

  const flow = optimise(plan(site, options, report));
  const output = target.emit(flow, { options, assumed, inputName: nameOf(tree), diagnostics, report });
  return { output: collector.hasErrors() ? "" : output, diagnostics: collector.sorted() };
}

export function refuse(problems: readonly OptionProblem[]): ConvertResult {
  const raise = optionDiagnostics["option-invalid"];
  return {
    output: "",
    diagnostics: problems.map(({ option, problem }) => raise(startOf("<options>"), option, problem)),
  };
}

/** It never names the input's folder: the same site gives the same output wherever it lies. */
function nameOf({ accessFiles }: ConfigTree): string {
  const [first] = accessFiles;
  return first && accessFiles.length === 1 ? first.span.file : `${accessFiles.length} .htaccess files`;
}
