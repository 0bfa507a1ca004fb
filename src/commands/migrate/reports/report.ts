import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { Instruction, Placement, TrialPort } from "../../../target/target.js";

export type SiteStatus = "ready" | "review" | "failed";

export interface SiteReport {
  readonly name: string;
  /** `review` has warnings or `holds`; `failed` has errors, and is left out of the config. */
  readonly status: SiteStatus;
  /** What keeps it from being ready besides its own diagnostics: shared findings, a failed check, missing files. */
  readonly holds?: readonly string[];
  readonly serverNames: readonly string[];
  /** Where its config is, from the output folder. */
  readonly files: readonly string[];
  /** How often each directive was translated with nothing to remark on. */
  readonly translated: Readonly<Record<string, number>>;
  /** Worst first. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface CheckReport {
  /** `skipped` when the target has no check, or its program is not installed. */
  readonly status: "passed" | "failed" | "skipped";
  /** What the check printed, or why it was skipped. */
  readonly message: string;
  /** The files and folders that the config needs and this machine lacks. The check used stand-ins. */
  readonly missing: readonly string[];
}

export interface LineReport {
  readonly file: string;
  readonly line: number;
  /** The line as written. */
  readonly source: string;
  readonly outcome: Placement["outcome"];
  readonly reason: string;
}

export interface TrialReport {
  readonly ports: readonly TrialPort[];
  /** Its config, from the output folder. None of it is among the files to install. */
  readonly files: readonly string[];
  /** They start it, and end by comparing it with Apache. */
  readonly steps: readonly Instruction[];
  readonly stop: readonly Instruction[];
}

/** The content of `report.json`. Within a version, fields are only ever added. */
export interface MigrationReport {
  readonly version: 1;
  readonly target: string;
  /** The config files, from the output folder. */
  readonly files: readonly string[];
  readonly check: CheckReport;
  /** Worst first. */
  readonly sites: readonly SiteReport[];
  /** Those that belong to no one site, worst first. */
  readonly diagnostics: readonly Diagnostic[];
  /** What moved and what stays, for a target that stands in front of Apache. */
  readonly lines?: readonly LineReport[];
  /** How to run the new server beside Apache. Only when `listen` is given with a server's config. */
  readonly trial?: TrialReport;
  readonly switchOver: readonly Instruction[];
  readonly rollBack: readonly Instruction[];
  /** From the output folder: `switch-over.sh` and `roll-back.sh`, which run the two lists, and any that they use. */
  readonly scripts?: readonly string[];
}

export interface Listing {
  readonly file: string;
  readonly lines: readonly { readonly number: number; readonly text: string }[];
}

/** What the pages for people show of a site, beyond its report. */
export interface SiteDetail {
  readonly source: readonly Listing[];
  readonly output: readonly Listing[];
  /** Commands that ask the site for its front page on the server itself. */
  readonly trials: readonly string[];
}

export interface ReportPage {
  readonly inputName: string;
  readonly report: MigrationReport;
  /** By the site's name. */
  readonly details: ReadonlyMap<string, SiteDetail>;
}

export const needsPerson = ({ severity }: Diagnostic): boolean => severity !== "note";
