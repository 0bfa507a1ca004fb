import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import { harmLabelOf } from "../../../diagnostics/harm.js";
import type { Instruction } from "../../../target/target.js";
import {
  type LineReport,
  type Listing,
  needsPerson,
  type ReportPage,
  type SiteDetail,
  type SiteReport,
} from "./report.js";
import * as wording from "./wording.js";

const escape = (text: string): string => text.replace(/\p{Cc}/gu, " ").replace(/[\\`*_<>[\]|&~$#]/g, "\\$&");

/** The fence outgrows any run of backticks inside it. */
function fenced(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}text\n${text.replace(/[^\P{Cc}\n\t]/gu, " ")}\n${fence}`;
}

const bullets = (items: readonly string[]): string => items.map((item) => `- ${item}`).join("\n");

const table = (head: readonly string[], rows: readonly (readonly (string | number)[])[]): string =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

function findings(diagnostics: readonly Diagnostic[], holds: readonly string[] = []): string[] {
  const item = (finding: Diagnostic) => {
    const { code, file, line, message, advice } = finding;
    return `**${harmLabelOf(finding)}** at ${escape(`${file}:${line} (${code}): ${message} ${advice}`)}`;
  };
  const todo = [...diagnostics.filter(needsPerson).map(item), ...holds.map(escape)];
  const notes = diagnostics.filter(({ severity }) => severity === "note");
  return [
    "### Needs a person",
    todo.length > 0 ? bullets(todo) : "Nothing.",
    ...(notes.length > 0 ? ["### Notes", bullets(notes.map(item))] : []),
  ];
}

const steps = (instructions: readonly Instruction[]): string[] =>
  instructions.map(({ text, command }, at) => {
    const marker = `${at + 1}. `;
    const code =
      command === undefined ? "" : `\n\n${fenced(command).replace(/^/gm, " ".repeat(marker.length))}`;
    return marker + escape(text) + code;
  });

const listing = (role: string, { file, lines }: Listing, isNumbered: boolean): string[] => [
  `${role}: ${escape(file)}`,
  fenced(
    lines
      .map(({ number, text }) => (isNumbered ? `${String(number).padStart(4)}  ${text}` : text))
      .join("\n"),
  ),
];

function linesSection(lines: readonly LineReport[]): string[] {
  const rows = lines.map(({ file, line, source, outcome, reason }) =>
    [`${file}:${line}`, source, wording.OUTCOME_LABELS[outcome], reason].map(escape),
  );
  return [
    `## ${wording.LINES_TITLE}`,
    wording.OTHER_LINES,
    table(["Line", "Source", "Outcome", "Why"], rows),
  ];
}

function siteSection(site: SiteReport, { source, output, trials }: SiteDetail, isWhole: boolean): string[] {
  return [
    `## ${escape(site.name)}`,
    `**${wording.STATUS_LABELS[site.status]}.** ${escape(wording.introductionOf(site))}`,
    ...findings(site.diagnostics, site.holds),
    ...(site.status === "failed" || !isWhole
      ? []
      : ["### Translated", escape(wording.translatedOf(site).join(", ") || wording.ONLY_INHERITED)]),
    "### Source and output",
    ...source.flatMap((one) => listing("Source", one, true)),
    ...output.flatMap((one) => listing("Output", one, false)),
    ...(trials.length > 0 ? ["### Switching this site", wording.SITE_SWITCH, fenced(trials.join("\n"))] : []),
  ];
}

export function printMarkdown(page: ReportPage): string {
  const { report, details } = page;
  const { check, sites } = report;
  const rows = sites.map((site) => [
    escape(site.name),
    wording.STATUS_LABELS[site.status],
    wording.todoCount(site),
    escape(site.files.join(", ")),
  ]);
  const blocks = [
    `# ${escape(wording.titleOf(page))}`,
    `${wording.summaryOf(report)} ${wording.HIDDEN_SECRETS}`,
    table(["Site", "Status", "To do", "Config"], rows),
    "## The whole server",
    wording.verdictOf(check),
    ...(check.message ? [fenced(check.message)] : []),
    ...(check.missing.length > 0 ? [wording.MISSING_HERE, bullets(check.missing.map(escape))] : []),
    ...findings(report.diagnostics, wording.leftByCheck(check)),
    ...(report.lines ? linesSection(report.lines) : []),
    ...sites.flatMap((site) => {
      const detail = details.get(site.name);
      return detail ? siteSection(site, detail, !report.lines) : [];
    }),
    ...(report.trial
      ? ["## Try it beside Apache", ...steps([...report.trial.steps, ...report.trial.stop])]
      : []),
    "## Switch over",
    ...steps(report.switchOver),
    "## Roll back",
    ...steps(report.rollBack),
  ];
  return `${blocks.join("\n\n")}\n`;
}
