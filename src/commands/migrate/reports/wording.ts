import {
  needsPerson,
  type CheckReport,
  type LineReport,
  type MigrationReport,
  type ReportPage,
  type SiteReport,
  type SiteStatus,
} from "./report.js";

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

export const STATUS_LABELS: Readonly<Record<SiteStatus, string>> = {
  ready: "Ready",
  review: "Needs a person",
  failed: "Not converted",
};

export const OUTCOME_LABELS: Readonly<Record<LineReport["outcome"], string>> = {
  moved: "Moved",
  partly: "Partly moved",
  stays: "Stays",
};

export const LINES_TITLE = "What moved and what stays";
export const OTHER_LINES = "A line that is not listed stays with Apache.";
export const ONLY_INHERITED = "Only what it inherits from the server.";
const FAILED_SITE =
  "This site is left out of the new config, so another site would get its requests. Fix the errors and migrate again before you switch over.";
export const SITE_SWITCH =
  "Sites that share a port move together, by the steps for the whole server. Run this on the server before and after, and compare. If the answers differ, roll back.";
export const MISSING_HERE =
  "The check used stand-ins for these, which this machine lacks or this user cannot read. The server needs them:";
export const HIDDEN_SECRETS =
  "Passwords and keys are hidden in this report. The config files hold the real ones.";

export function summaryOf({ sites, diagnostics }: MigrationReport): string {
  const having = (status: SiteStatus) => sites.filter((site) => site.status === status).length;
  const shared = diagnostics.filter(needsPerson).length;
  const parts = [
    `${having("ready")} ready`,
    ...(having("review") > 0 ? [`${having("review")} to review`] : []),
    ...(having("failed") > 0 ? [`${having("failed")} not converted`] : []),
  ];
  return `${count(sites.length, "site")}: ${parts.join(", ")}.${shared > 0 ? ` ${count(shared, "thing")} to review for the whole server.` : ""}`;
}

export const verdictOf = ({ status }: CheckReport): string =>
  ({
    passed: "The config check passed.",
    failed: "The config check failed.",
    skipped: "The config was not checked.",
  })[status];

export const leftByCheck = ({ status }: CheckReport): string[] =>
  status === "failed" ? ["Fix what the check found."] : [];

export const translatedOf = ({ translated }: SiteReport): string[] =>
  Object.entries(translated).map(([name, times]) => (times > 1 ? `${name} ×${times}` : name));

export const todoCount = ({ diagnostics, holds = [] }: SiteReport): number =>
  diagnostics.filter(needsPerson).length + holds.length;

export const titleOf = ({ inputName, report }: ReportPage): string =>
  `Migration of ${inputName} to ${report.target}`;

export const introductionOf = ({ status, serverNames }: SiteReport): string =>
  status === "failed" ? FAILED_SITE : `Answers to ${serverNames.join(", ") || "any name"}.`;
