import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import { harmLabelOf } from "../../../diagnostics/harm.js";
import type { Instruction } from "../../../target/target.js";
import { REPORT_STYLE } from "./report-style.js";
import {
  type LineReport,
  type Listing,
  needsPerson,
  type ReportPage,
  type SiteDetail,
  type SiteReport,
} from "./report.js";
import * as wording from "./wording.js";

interface Markup {
  readonly markup: string;
}
type Content = string | number | Markup | readonly Content[];

function printContent(content: Content): string {
  if (typeof content !== "object")
    return String(content).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return "markup" in content ? content.markup : content.map(printContent).join("");
}

/** Whatever is put into the template is escaped, unless a template made it. */
const tags = (parts: TemplateStringsArray, ...contents: Content[]): Markup => ({
  markup: parts.map((part, at) => part + printContent(contents[at] ?? "")).join(""),
});

/** The ids of the source lines on show, by `file:line`. */
type Anchors = ReadonlyMap<string, string>;

function linked(place: string, anchors: Anchors): Content {
  const id = anchors.get(place);
  return id === undefined ? place : tags`<a href="#${id}">${place}</a>`;
}

function findings(
  diagnostics: readonly Diagnostic[],
  anchors: Anchors,
  holds: readonly string[] = [],
): Markup {
  const item = (finding: Diagnostic) => {
    const { severity, code, file, line, message, advice } = finding;
    return tags`
<li class="${severity}"><b>${harmLabelOf(finding)}</b> <code>${linked(`${file}:${line}`, anchors)}</code> <small>${code}</small><br>${message}<br>${advice}</li>`;
  };
  const list = (items: readonly Markup[]) => tags`<ul class="findings">${items}</ul>`;
  const todo = [
    ...diagnostics.filter(needsPerson).map(item),
    ...holds.map((hold) => tags`\n<li class="warning">${hold}</li>`),
  ];
  const notes = diagnostics.filter(({ severity }) => severity === "note");
  return tags`<h3>Needs a person</h3>
${todo.length > 0 ? list(todo) : tags`<p>Nothing.</p>`}
${notes.length > 0 ? tags`<details><summary>${wording.count(notes.length, "note")}</summary>${list(notes.map(item))}</details>` : ""}`;
}

const steps = (instructions: readonly Instruction[]): Markup =>
  tags`<ol>${instructions.map(({ text, command }) => tags`\n<li>${text}${command === undefined ? "" : tags`<pre>${command}</pre>`}</li>`)}</ol>`;

const pane = (
  listings: readonly Listing[],
  printLine: (line: Listing["lines"][number], file: string) => Markup,
): Content =>
  listings.length === 0
    ? ""
    : tags`<div class="pane" tabindex="0">${listings.map(
        ({ file, lines }) =>
          tags`\n<figure><figcaption>${file}</figcaption><pre>${lines.map((line) => printLine(line, file))}</pre></figure>`,
      )}</div>`;

const badge = ({ status }: SiteReport): Markup =>
  tags`<span class="badge ${status}">${wording.STATUS_LABELS[status]}</span>`;

const linesSection = (lines: readonly LineReport[]): Markup =>
  tags`<h2>${wording.LINES_TITLE}</h2><p>${wording.OTHER_LINES}</p>
<table><tr><th>Line</th><th>Source</th><th>Outcome</th><th>Why</th></tr>${lines.map(
    ({ file, line, source, outcome, reason }) => tags`
<tr><td><code>${file}:${line}</code></td><td><code>${source}</code></td><td>${wording.OUTCOME_LABELS[outcome]}</td><td>${reason}</td></tr>`,
  )}</table>`;

function siteSection(
  site: SiteReport,
  { source, output, trials }: SiteDetail,
  id: string,
  isWhole: boolean,
): Markup {
  const anchors = new Map(
    source.flatMap(({ file, lines }, at) =>
      lines.map(({ number }) => [`${file}:${number}`, `${id}-${at}-${number}`]),
    ),
  );
  const flagged = new Set(site.diagnostics.filter(needsPerson).map(({ file, line }) => `${file}:${line}`));
  const sourcePane = pane(source, ({ number, text }, file) => {
    const place = `${file}:${number}`;
    return tags`<span class="line${flagged.has(place) ? " flagged" : ""}" id="${anchors.get(place) ?? ""}" data-line="${number}">${text}\n</span>`;
  });
  const outputPane = pane(output, ({ number, text }) => {
    const words = text.split(/([\s()]+)/).map((word) => linked(word, anchors));
    return tags`<span class="line" data-line="${number}">${words}\n</span>`;
  });
  const names = wording.translatedOf(site).map((name) => tags`<code>${name}</code> `);
  return tags`
<section id="${id}">
<h2>${site.name} ${badge(site)}</h2>
<p>${wording.introductionOf(site)}</p>
${findings(site.diagnostics, anchors, site.holds)}
${site.status === "failed" || !isWhole ? "" : tags`<h3>Translated</h3><p class="names">${names.length > 0 ? names : wording.ONLY_INHERITED}</p>`}
<details${site.status === "ready" ? "" : " open"}><summary>Source and output</summary><div class="panes">${sourcePane}${outputPane}</div></details>
${
  trials.length > 0
    ? tags`<h3>Switching this site</h3><p>${wording.SITE_SWITCH} See <a href="#switch-over">Switch over</a> and <a href="#roll-back">Roll back</a>.</p><pre>${trials.join("\n")}</pre>`
    : ""
}
</section>`;
}

/** One page with no script, which loads nothing. */
export function printHtml(page: ReportPage): string {
  const { report, details } = page;
  const { check, sites } = report;
  const title = wording.titleOf(page);
  const rows = sites.map(
    (site, at) => tags`
<tr><td><a href="#site-${at}">${site.name}</a></td><td>${badge(site)}</td><td>${wording.todoCount(site)}</td><td><code>${site.files.join(", ")}</code></td></tr>`,
  );
  const sections = sites.map((site, at) => {
    const detail = details.get(site.name);
    return detail ? siteSection(site, detail, `site-${at}`, !report.lines) : "";
  });
  return tags`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${{ markup: REPORT_STYLE }}</style>
</head>
<body>
<h1>${title}</h1>
<p>${wording.summaryOf(report)} <a href="#switch-over">Switch over</a> · <a href="#roll-back">Roll back</a></p>
<p><small>${wording.HIDDEN_SECRETS}</small></p>
<table><tr><th>Site</th><th>Status</th><th>To do</th><th>Config</th></tr>${rows}</table>
<h2>The whole server</h2>
<p><b class="${check.status}">${wording.verdictOf(check)}</b></p>
${check.message ? tags`<details${check.status === "passed" ? "" : " open"}><summary>Details of the check</summary><pre>${check.message}</pre></details>` : ""}
${check.missing.length > 0 ? tags`<p>${wording.MISSING_HERE}</p><ul>${check.missing.map((path) => tags`<li><code>${path}</code></li>`)}</ul>` : ""}
${findings(report.diagnostics, new Map(), wording.leftByCheck(check))}
${report.lines ? linesSection(report.lines) : ""}${sections}
${report.trial ? tags`<h2 id="trial">Try it beside Apache</h2>${steps([...report.trial.steps, ...report.trial.stop])}` : ""}<h2 id="switch-over">Switch over</h2>
${steps(report.switchOver)}
<h2 id="roll-back">Roll back</h2>
${steps(report.rollBack)}
</body>
</html>
`.markup;
}
