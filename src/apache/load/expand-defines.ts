import type { Report } from "../../diagnostics/diagnostic.js";
import { directiveFits } from "../parse/limits.js";
import { parseWords } from "../parse/lines.js";
import { trimBlanksAtEnd } from "../parse/logical-lines.js";
import type { Directive } from "../parse/syntax-tree.js";
import { loadDiagnostics } from "./diagnostics.js";
import type { Host } from "./host.js";

/**
 * Apache fills in `${NAME}` before it splits the line, so a value may hold several words, or the directive's name.
 * Undefined when nothing is left of the line.
 */
export function expandDefines(directive: Directive, host: Host, report: Report): Directive | undefined {
  const { name, rawArgs, span } = directive;
  if (!rawArgs.value.includes("${") && !name.includes("${")) return directive;

  const written = `${name} ${rawArgs.value}`;
  const expanded = written.replace(/\$\{([^{}]*)\}/g, (reference, variable: string) => {
    const value = host.variable(variable);
    // Other text in these braces is a RewriteMap look-up or part of a pattern.
    if (value === undefined && /^[a-z_][\w.-]*$/i.test(variable)) {
      report(loadDiagnostics["define-missing"](span, variable));
    }
    return value ?? reference;
  });
  if (expanded === written) return directive;
  const result = withLine(directive, expanded);
  return result && directiveFits(result, report) ? result : undefined;
}

/** The directive with other text, split afresh. Undefined when that is blank. */
export function withLine(directive: Directive, text: string): Directive | undefined {
  const { rawArgs } = directive;
  const line = trimBlanksAtEnd(text);
  const [first, ...words] = parseWords(line);
  if (!first) return undefined;
  return {
    ...directive,
    name: first.value,
    args: words.map(({ value }) => ({ value, span: rawArgs.span })),
    rawArgs: { value: line.slice(words[0]?.start ?? line.length), span: rawArgs.span },
  };
}
