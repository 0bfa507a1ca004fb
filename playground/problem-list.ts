import type { Diagnostic, Severity } from "../src/browser.js";
import { element, find, lineButton, type GoToLine } from "./dom.js";
import { isAboutOptions } from "./forms.js";

const WORST_FIRST: readonly Severity[] = ["error", "warning", "note"];
const MOST_LISTED = 200;

export function showStatus(text: string): void {
  find("status", HTMLElement).textContent = text;
}

export function showFault(fault: string): void {
  showStatus(`A fault in a2n stopped the work: ${fault}`);
  document.body.dataset.state = "converted";
}

function itemOf(diagnostic: Diagnostic, goToLine: GoToLine): HTMLElement {
  const { severity, line, message, advice } = diagnostic;
  const place = isAboutOptions(diagnostic) ? "" : lineButton(line, goToLine);
  return element(
    "li",
    "",
    element("span", `severity ${severity}`, severity),
    place,
    message,
    element("p", "", advice),
  );
}

export function showProblems(diagnostics: readonly Diagnostic[], goToLine: GoToLine): void {
  const groups = WORST_FIRST.map((wanted) => diagnostics.filter(({ severity }) => severity === wanted));
  const counts = groups.flatMap((group) =>
    group[0] ? `${group.length} ${group[0].severity}${group.length > 1 ? "s" : ""}` : [],
  );
  showStatus(counts.join(", ") || "No warnings");
  const items = groups
    .flat()
    .slice(0, MOST_LISTED)
    .map((diagnostic) => itemOf(diagnostic, goToLine));
  const more = diagnostics.length - items.length;
  const closing = [
    ...(more > 0 ? [`${more} more are marked in the editor.`] : []),
    ...(groups[0]?.length
      ? []
      : [
          "Select a line above to see what it became. If subfolders have .htaccess files too, convert the whole folder with the a2n command, or what they protect will be open.",
        ]),
  ];
  find("problems", HTMLElement).replaceChildren(
    ...items,
    ...closing.map((text) => element("li", "", element("p", "", text))),
  );
}
