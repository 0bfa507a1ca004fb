import type { ExplainedStep, ExplainedTest, Explanation } from "./explanation.js";

const mark = (matched: boolean): string => (matched ? "yes" : "no ");

function describeTest(
  { file, line, source, subject, matched, captures }: ExplainedTest,
  rule: ExplainedStep,
): string {
  const what = file === rule.file && line === rule.line ? "pattern" : `${file}:${line}  ${source}`;
  const groups = captures.map((text, at) => `, ${at + 1}=${JSON.stringify(text)}`).join("");
  return `      ${mark(matched)} ${what}  (on ${JSON.stringify(subject)}${groups})`;
}

function describeStep(step: ExplainedStep, before: string): string[] {
  const head =
    step.file === undefined
      ? (step.reason ?? "Apache's own rule")
      : `${step.file}:${step.line}  ${step.source}`;
  const tests = step.tests.map((test) => describeTest(test, step));
  return [
    `  ${mark(step.matched)} ${head}`,
    ...tests,
    ...(step.refuses ? ["      so the request is refused"] : []),
    ...(step.url === before ? [] : [`      now ${step.url}`]),
  ];
}

function describeOutcome({ status, outcome, location, file, query, passes }: Explanation): string {
  const withQuery = query ? ` with the query ${query}` : "";
  switch (outcome) {
    case "file":
      return `${status}: sends ${file}`;
    case "script":
      return `${status}: runs ${file}${withQuery}`;
    case "listing":
      return `${status}: lists ${file}`;
    case "redirect":
      return `${status}: redirects to ${location}`;
    case "proxy":
      return `Hands the request to ${location}`;
    case "text":
      return `${status}: sends the ErrorDocument's text`;
    case "error":
      return `${status}: sends Apache's own page`;
    case "loop":
      return `${status}: the rules loop. Each pass rewrites again, and Apache gives up after ${passes.length - 1}.`;
  }
}

/** The explanation as lines for a person. */
export function describeExplanation(explanation: Explanation): string[] {
  const { passes, steps, headers, gaveUp } = explanation;
  const trace = passes.flatMap(({ kind, url }, pass) => {
    const own = steps.filter((step) => step.pass === pass);
    return [
      `Pass ${pass + 1}, ${kind}: ${url}`,
      ...own.flatMap((step, at) => describeStep(step, own[at - 1]?.url ?? url)),
      "",
    ];
  });
  return [
    ...trace,
    describeOutcome(explanation),
    ...Object.entries(headers).map(([name, value]) => `  ${name}: ${value}`),
    ...(gaveUp
      ? ["A pattern took too long and was counted as not matching, as Apache does at its own limit."]
      : []),
  ];
}
