/** A line of the config. */
export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly source: string;
}

export interface ExplainedTest extends SourceLine {
  /** What was matched or looked for. A rule's own pattern is shown against the whole path. */
  readonly subject: string;
  /** With the line's own `!` applied. */
  readonly matched: boolean;
  /** Group 1 first. */
  readonly captures: readonly string[];
}

/** One rule in one pass. What Apache does of its own accord has a `reason` in place of a line. */
export interface ExplainedStep extends Partial<SourceLine> {
  /** An index into `passes`. */
  readonly pass: number;
  readonly reason?: string;
  /** Whether a rule acted, or whether an access line let the request through. */
  readonly matched: boolean;
  /** Set on the access line that refused the request. */
  readonly refuses?: true;
  /** Those that were tried, in Apache's order: the rule's pattern, then its conditions. */
  readonly tests: readonly ExplainedTest[];
  /** The path and query after it. */
  readonly url: string;
}

export interface Explanation {
  readonly status: number;
  readonly outcome: "file" | "script" | "proxy" | "listing" | "redirect" | "text" | "error" | "loop";
  /** A redirect's target, or the URL that a back end is asked for. */
  readonly location: string | null;
  /** The file, script or folder that answers, as a path on disk. */
  readonly file: string | null;
  /** The query as the last pass left it. */
  readonly query: string;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly passes: readonly {
    readonly kind: "request" | "rewrite" | "index lookup" | "error page";
    readonly url: string;
  }[];
  readonly steps: readonly ExplainedStep[];
  /** Whether a pattern took too long and was counted as not matching. */
  readonly gaveUp: boolean;
}
