import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import { byHarm, worstFirst } from "../../../diagnostics/harm.js";
import { withoutBareCrEndings } from "../../../apache/parse/encodings.js";
import type { OutputFile } from "../../../target/target.js";
import { filesOf, reportSite, trialsOf } from "./describe-site.js";
import type { FoundSite } from "../find-sites.js";
import { findHolds } from "./holds.js";
import { listPlacements } from "./list-placements.js";
import { listSource, listWhole, placesIn } from "./listings.js";
import { printHtml } from "./print-html.js";
import { printMarkdown } from "./print-markdown.js";
import type { CheckReport, MigrationReport, SiteDetail } from "./report.js";
import type { Translation } from "../translate.js";

const RANKS = { failed: 0, review: 1, ready: 2 } as const;

/** Every text that could hold a secret passes through `hide` here, before any printer sees it. */
export function buildReports(
  { targetName, inputName, output, sites, diagnostics, sourceOf, hide, trial }: Translation,
  check: CheckReport,
): { report: MigrationReport; files: OutputFile[] } {
  const hidden = new Map<string, string>();
  function hiddenSource(file: string): string {
    const text = hidden.get(file) ?? hide(withoutBareCrEndings(sourceOf(file) ?? ""));
    hidden.set(file, text);
    return text;
  }

  // An error belongs to the sites that it broke, though a macro's line is shared with others.
  const belongs = (site: FoundSite, diagnostic: Diagnostic) =>
    site.owns(diagnostic) && (diagnostic.severity !== "error" || site.hosts.length === 0);
  const shared = worstFirst(
    diagnostics.filter((diagnostic) => !sites.some((site) => belongs(site, diagnostic))),
  );
  const holdsOf = findHolds(sites, output.files, shared, check);
  const described = sites.map((site) => {
    const own = diagnostics.filter((diagnostic) => belongs(site, diagnostic));
    const detail: SiteDetail = {
      source: listSource(
        [
          ...site.ranges.flatMap((range) => placesIn(range, hiddenSource(range.file))),
          ...site.directives.map(({ span }) => span),
          ...own,
          ...site.origins,
        ],
        hiddenSource,
      ),
      output: filesOf(site, output.files).map(({ path, content }) => listWhole(path, hide(content))),
      trials: output.placements ? [] : trialsOf(site),
    };
    const reported = reportSite(site, output.files, own, holdsOf(site).map(hide));
    // Where only some lines move, the list of lines says which.
    return { site: output.placements ? { ...reported, translated: {} } : reported, detail };
  });

  const report: MigrationReport = {
    version: 1,
    target: targetName,
    files: output.files.map(({ path }) => path),
    check: { ...check, message: hide(check.message) },
    sites: described
      .map(({ site }) => site)
      .sort((a, b) => RANKS[a.status] - RANKS[b.status] || byHarm(a.diagnostics[0], b.diagnostics[0])),
    diagnostics: shared,
    ...(output.placements && { lines: listPlacements(output.placements, hiddenSource) }),
    ...(trial && {
      trial: {
        ...trial,
        files: trial.files.map(({ path }) => path),
        steps: trial.steps.map((step) => ({ ...step, ...(step.command && { command: hide(step.command) }) })),
      },
    }),
    switchOver: output.switchOver,
    rollBack: output.rollBack,
    ...(output.scripts && { scripts: output.scripts.map(({ path }) => path) }),
  };
  const page = {
    inputName,
    report,
    details: new Map(described.map(({ site, detail }) => [site.name, detail])),
  };
  return {
    report,
    files: [
      { path: "report.md", content: printMarkdown(page) },
      { path: "report.html", content: printHtml(page) },
      { path: "report.json", content: `${JSON.stringify(report, undefined, 2)}\n` },
    ],
  };
}
