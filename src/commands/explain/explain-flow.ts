import type { Span } from "../../diagnostics/diagnostic.js";
import type { Condition, Test } from "../../flow/condition.js";
import { isTerminal, type Flow } from "../../flow/flow.js";
import { testsOf } from "../../flow/inspect.js";
import type { Disk } from "../../flow/interpret/disk.js";
import { interpret } from "../../flow/interpret/interpret.js";
import type { Request } from "../../flow/interpret/request.js";
import type { StepTrace } from "../../flow/interpret/trace.js";
import { sourceLinesOf } from "../../apache/parse/encodings.js";
import { fromBytes } from "../../regex/bytes.js";
import type { ExplainedStep, ExplainedTest, Explanation, SourceLine } from "./explanation.js";

type LineReader = (span: Span) => SourceLine;

function lineReader(sourceOf: (file: string) => string | undefined): LineReader {
  const files = new Map<string, readonly string[]>();
  return ({ file, line }) => {
    const lines = files.get(file) ?? sourceLinesOf(sourceOf(file) ?? "");
    files.set(file, lines);
    return { file, line, source: lines[line - 1]?.trim() ?? "" };
  };
}

const urlOf = ({ path, query }: { path: string; query: string }): string =>
  fromBytes(query ? `${path}?${query}` : path);

const isNegated = (when: Condition, test: Test): boolean =>
  "of" in when ? when.of.some((part) => isNegated(part, test)) : when.kind === "not" && when.test === test;

/** A rule also asks again what an earlier rule asked, to learn whether that one stopped it. That is left out. */
function ownTests({ step, tests }: StepTrace, previous: Span | undefined, read: LineReader): ExplainedTest[] {
  const rule = step.origin?.span;
  return tests.flatMap(({ test, subject, outcome, captures = [] }) => {
    const { span } = test;
    const isEarlier =
      span !== undefined &&
      previous?.file === span.file &&
      span.line <= previous.line &&
      previous.line < (rule?.line ?? 0);
    if (!span || isEarlier) return [];
    // The Flow tests for what access lines refuse, but a reader asks whether the visitor fits the line.
    const isInverted = test.accessLine ? test.accessLine === "negated" : isNegated(step.when, test);
    const matched = (outcome === true) !== isInverted;
    return {
      ...read(span),
      subject: fromBytes(subject),
      matched,
      captures: captures.slice(1).map(fromBytes),
    };
  });
}

function explainPass(traces: readonly StepTrace[], pass: number, read: LineReader): ExplainedStep[] {
  const steps: ExplainedStep[] = [];
  let previous: Span | undefined;
  let current: Span | undefined;
  for (const trace of traces) {
    const { step, held } = trace;
    const span = step.origin?.span;
    if (!span) {
      if (held && isTerminal(step))
        steps.push({
          pass,
          ...(step.reason && { reason: step.reason }),
          matched: true,
          tests: [],
          url: urlOf(trace),
        });
      continue;
    }
    const isSameRule = span === current;
    const isRule = testsOf(step.when).some((test) => test.span?.line === span.line);
    if (!isSameRule && isRule) [previous, current] = [current, span];
    const tests = ownTests(trace, previous, read);
    // A line that belongs to another folder has nothing to say here.
    if (!held && tests.length === 0 && (isRule || step.actions.at(-1)?.kind !== "redirect")) continue;
    const line = read(span);
    const isGuard = step.actions.at(-1)?.kind === "refuse" && step.origin.isAccess === true;
    const refusal = isGuard && held && { refuses: true as const };
    const explained = { pass, ...line, matched: held !== isGuard, ...refusal, tests, url: urlOf(trace) };
    const last = steps.at(-1);
    // One rule can be several steps, of which at most one holds.
    if (!isSameRule || last?.line !== span.line) steps.push(explained);
    else if (held) steps[steps.length - 1] = explained;
  }
  return steps;
}

/** What Apache does with one request. The Flow should be as planned, since the passes merge and drop lines. */
export function explainFlow(
  flow: Flow,
  request: Request,
  disk: Disk,
  sourceOf: (file: string) => string | undefined,
): Explanation {
  const { answer, passes, gaveUp } = interpret(flow, request, disk);
  const { status, outcome } = answer;
  const read = lineReader(sourceOf);
  const headers = new Map<string, string>();
  for (const [name, value] of answer.headers)
    headers.set(name, [headers.get(name) ?? [], fromBytes(value)].flat().join(", "));
  const last = passes.at(-1);
  const location =
    outcome.kind === "redirect" ? outcome.location : outcome.kind === "proxy" ? outcome.url : undefined;
  return {
    status,
    outcome: outcome.kind,
    location: location === undefined ? null : fromBytes(location),
    file: "filePath" in outcome ? fromBytes(outcome.filePath) : null,
    query: fromBytes((last?.steps.at(-1) ?? last)?.query ?? ""),
    headers: Object.fromEntries(headers),
    passes: passes.map((pass) => ({ kind: pass.kind, url: urlOf(pass) })),
    steps: passes.flatMap(({ steps }, pass) => explainPass(steps, pass, read)),
    gaveUp,
  };
}
