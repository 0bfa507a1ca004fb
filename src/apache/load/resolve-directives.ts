import type { Report } from "../../diagnostics/diagnostic.js";
import { conditionalSectionOf } from "../parse/conditional-sections.js";
import type { Directive } from "../parse/syntax-tree.js";
import { checkLine } from "./check-line.js";
import { expandDefines } from "./expand-defines.js";
import type { Host } from "./host.js";
import { testCondition } from "./test-condition.js";

/** Does what Apache does while it reads a file, leaving the directives that act on requests. */
export function resolveDirectives(directives: readonly Directive[], host: Host, report: Report): Directive[] {
  return directives.flatMap((written) => {
    const directive = expandDefines(written, host, report);
    if (!directive) return [];
    checkLine(directive, host, report);
    if (!directive.children) return directive;

    const kind = conditionalSectionOf(directive.name);
    if (kind && !testCondition(kind, directive, host, report)) return [];
    const children = resolveDirectives(directive.children, host, report);
    return kind ? inPlaceOf(directive, children) : { ...directive, children };
  });
}

/** The comments above a section that vanishes pass to its first directive. */
export function inPlaceOf({ comments }: Directive, children: Directive[]): Directive[] {
  const [first] = children;
  return first ? children.with(0, { ...first, comments: [...comments, ...first.comments] }) : [];
}
