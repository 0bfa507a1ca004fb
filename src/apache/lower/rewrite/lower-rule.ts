import { leadingLiteral, text } from "../../../flow/text.js";
import { undecidedTest, undecidedText } from "../../../flow/undecided.js";
import { flatMapped } from "../../../lists.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { EMPTY } from "../../../regex/build-pattern.js";
import type { RewriteRule } from "../../site/rewrite.js";
import { isRedirectStatus, plainStart, readPattern } from "../arguments.js";
import { leftOpen } from "../bounds.js";
import { lowerDiagnostics } from "../diagnostics.js";
import type { Place } from "../place.js";
import { backEndUrl } from "../server/back-ends.js";
import { changesMeaning, escapedInExcess } from "./escaping.js";
import type { PendingCondition } from "./lower-condition.js";
import { lowerFlags } from "./lower-flags.js";
import { lowerTemplate } from "./lower-template.js";
import { readLine } from "./read-line.js";

export function lowerRule(
  directive: Directive,
  pending: readonly PendingCondition[],
  place: Place,
): RewriteRule | undefined {
  const { run, host, report } = place;
  const line = readLine(directive, report);
  if (!line) return undefined;
  const { first, second } = line;
  const { flags, ignoreCase, escaping } = lowerFlags(line.flags, line.flagsSpan, place);
  const negated = first.value.startsWith("!");
  const source = first.value.slice(Number(negated));
  const pattern = readPattern(source, ignoreCase, { span: first.span, report, fallback: "rule" });
  const substitutes = second.value !== "-" && (flags.status === undefined || isRedirectStatus(flags.status));
  const template = substitutes
    ? lowerTemplate(second.value, {
        span: second.span,
        report,
        fallback: "rule",
        maps: host.maps,
        place,
        escapesCaptures: changesMeaning(escaping),
      })
    : undefined;
  const isForBackEnd = template && flags.proxy && run.tree.server;
  const substitution = isForBackEnd ? backEndUrl(template, host) : template;
  if (isForBackEnd) host.rewrittenTo.push({ url: leadingLiteral(template), span: second.span });
  const overEscaped =
    escaping.isOn && substitution && pattern ? escapedInExcess(escaping, substitution, pattern) : "";
  if (overEscaped) report(lowerDiagnostics["escape-approximate"](line.flagsSpan, overEscaped));
  const comments =
    pending.length > 0
      ? flatMapped(pending, (each) => each.directive.comments).concat(directive.comments)
      : directive.comments;

  const { span } = directive;
  const conditions = pending.map(({ bounds, orNext, varies, directive: line }) => ({
    test: leftOpen(bounds, line.span),
    orNext,
    varies,
  }));
  const isLost = substitutes && !substitution;
  if (isLost || !pattern) conditions.unshift({ test: undecidedTest(span), orNext: false, varies: [] });
  return {
    origin: { span, comments },
    conditions,
    pattern: pattern ?? (negated ? EMPTY : plainStart(source, ignoreCase)),
    negated: negated && pattern !== undefined,
    substitution: isLost ? text("/", undecidedText(span)) : substitution,
    flags,
  };
}
