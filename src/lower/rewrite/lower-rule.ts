import { NEVER } from "../../flow/condition.js";
import { leadingLiteral } from "../../flow/text.js";
import { flatMapped } from "../../lists.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { EMPTY } from "../../pattern/build-pattern.js";
import type { RewriteRule } from "../../site/rewrite.js";
import { isRedirectStatus, readPattern } from "../arguments.js";
import type { Bounds } from "../bounds.js";
import { lowerDiagnostics } from "../diagnostics.js";
import type { Place } from "../place.js";
import { backEndUrl } from "../server/back-ends.js";
import { changesMeaning, escapedInExcess } from "./escaping.js";
import type { PendingCondition } from "./lower-condition.js";
import { lowerFlags } from "./lower-flags.js";
import { lowerTemplate } from "./lower-template.js";
import { readLine } from "./read-line.js";

/** A rule as it applies where it surely does, and where it possibly does. They differ if a test is untranslatable. */
type RuleBounds = Readonly<Record<keyof Bounds, RewriteRule>>;

/** A rule that is left out stays in the list and never applies, since [S] and [C] count it. */
const NEVER_APPLIES = [{ test: NEVER, orNext: false, varies: [] }];

export function lowerRule(
  directive: Directive,
  pending: readonly PendingCondition[],
  place: Place,
): RuleBounds | undefined {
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
        fallback: "directive",
        maps: host.maps,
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

  const within = (bound: keyof Bounds): RewriteRule => ({
    origin: { span: directive.span, comments },
    conditions:
      (substitutes && !substitution) || (!pattern && bound === "surely")
        ? NEVER_APPLIES
        : pending.map(({ bounds, orNext, varies }) => ({ test: bounds[bound], orNext, varies })),
    pattern: pattern ?? EMPTY,
    negated: negated && pattern !== undefined,
    substitution,
    flags,
  });
  const surely = within("surely");
  return { surely, possibly: pattern && pending.length === 0 ? surely : within("possibly") };
}
