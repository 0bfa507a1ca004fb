import type { ExplainResult, Explanation } from "../src/browser.js";
import { element, find, lineButton, type GoToLine } from "./dom.js";

type Step = Explanation["steps"][number];

/** A long list of redirects would bury the few steps that matched, and take long to draw. */
const MOST_MISSES_IN_PASS = 50;

const code = (text: string | null): HTMLElement => element("code", "", text ?? "");
const detail = (...children: readonly (Node | string)[]): HTMLElement =>
  element("span", "detail", ...children);

const verdict = (matched: boolean, ...children: readonly (Node | string)[]): HTMLElement =>
  element(
    "li",
    matched ? "matched" : "missed",
    element("span", "verdict", matched ? "yes " : "no "),
    ...children,
  );

function outcomeOf({ outcome, location, file, query }: Explanation): (Node | string)[] {
  switch (outcome) {
    case "file":
      return ["Sends ", code(file)];
    case "script":
      return ["Runs ", code(file), ...(query ? [" with the query ", code(query)] : [])];
    case "listing":
      return ["Lists ", code(file)];
    case "redirect":
      return ["Redirects to ", code(location)];
    case "proxy":
      return ["Hands the request to ", code(location)];
    case "text":
      return ["Sends the ErrorDocument's text"];
    case "error":
      return ["Sends Apache's own error page"];
    case "loop":
      return ["The rules loop, and Apache gives up"];
  }
}

function stepItem(step: Step, before: string, goToLine: GoToLine): HTMLElement {
  const tests = step.tests.map(({ line, source, subject, matched, captures }) => {
    const groups = captures.flatMap((text, at) => [`, group ${at + 1} is `, code(JSON.stringify(text))]);
    const what = line === step.line ? "its pattern" : code(source);
    return verdict(matched, what, detail(" on ", code(JSON.stringify(subject)), ...groups));
  });
  const change = step.url === before ? [] : [element("li", "", "The URL is now ", code(step.url))];
  const refusal = step.refuses ? [element("li", "error", "So the request is refused")] : [];
  const head =
    step.line === undefined
      ? [step.reason ?? "Apache's own rule"]
      : [lineButton(step.line, goToLine), code(step.source ?? "")];
  return verdict(step.matched, ...head, element("ul", "", ...tests, ...change, ...refusal));
}

function traceOf(explanation: Explanation, goToLine: GoToLine): HTMLElement[] {
  const { status, passes, steps, headers, gaveUp } = explanation;
  const passParts = passes.flatMap(({ kind, url }, pass) => {
    const own = steps.filter((step) => step.pass === pass);
    const misses = own.filter(({ matched }) => !matched).length;
    const shown = misses > MOST_MISSES_IN_PASS ? own.filter(({ matched }) => matched) : own;
    const items = shown.map((step, at) => stepItem(step, shown[at - 1]?.url ?? url, goToLine));
    const rest = shown === own ? [] : [verdict(false, `${misses} other rules`)];
    return [
      element("h3", "", `Pass ${pass + 1}, ${kind}: `, code(url)),
      element("ul", "", ...items, ...rest),
    ];
  });
  const headerItems = Object.entries(headers).map(([name, value]) =>
    element("li", "", code(`${name}: ${value}`)),
  );
  return [
    element("p", "outcome", element("strong", "", `${status} `), ...outcomeOf(explanation)),
    ...(gaveUp ? [element("p", "warning", "A pattern took too long and was counted as not matching.")] : []),
    ...passParts,
    ...(headerItems.length > 0
      ? [element("h3", "", "Response headers"), element("ul", "", ...headerItems)]
      : []),
  ];
}

export function showTraceMessage(message: string): void {
  find("trace", HTMLElement).replaceChildren(element("p", "detail", message));
}

export function showTrace({ explanation, diagnostics }: ExplainResult, goToLine: GoToLine): void {
  if (explanation) find("trace", HTMLElement).replaceChildren(...traceOf(explanation, goToLine));
  else showTraceMessage(diagnostics.find(({ severity }) => severity === "error")?.message ?? "");
}
