import type { Report } from "../../diagnostics/diagnostic.js";
import { parseDiagnostics } from "../parse/diagnostics.js";
import { findSecondDirective } from "../parse/run-together.js";
import type { Directive } from "../parse/syntax-tree.js";
import { loadDiagnostics } from "./diagnostics.js";
import type { Host } from "./host.js";

/** mod_rewrite's lines are judged where they are split, and the others may well name directives. */
const IS_JUDGED_ELSEWHERE = /^(Rewrite(Rule|Cond)|AllowOverrideList|Use|Error|Warning)$/i;

/** Reports damage to a line that Apache reads. */
export function checkLine(
  { name, args, rawArgs, span, children }: Directive,
  host: Host,
  report: Report,
): void {
  if (rawArgs.value.includes("\uFFFD")) report(loadDiagnostics["encoding-invalid"](span));
  if (children || args.length < 2 || IS_JUDGED_ELSEWHERE.test(name)) return;

  const second = findSecondDirective(rawArgs.value);
  if (second === undefined) return;
  const isRefused = args.length > host.vocabulary.mostArguments(name);
  report(parseDiagnostics[isRefused ? "directives-run-together" : "directive-swallowed"](span, name, second));
}
