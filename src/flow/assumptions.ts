import type { Condition } from "./condition.js";

const listed = (subjects: readonly string[]): string =>
  subjects.length > 4
    ? `${subjects.slice(0, 3).join(", ")} and ${subjects.length - 3} more`
    : subjects.join(", ");

/** Each assumption as a clause for the output's heading, given what it is about in the site's own terms. */
const CLAUSES = {
  "no-redirect-url": () => "no script reads REDIRECT_URL (--redirect-url)",
  "folders-have-slash": () => "links to real folders end in a slash",
  "redirected-is-gone": () => "no file is left at a redirected URL",
  "no-redirected-index": () => "no rule gets in the way of a folder's index page",
  "index-not-in-query": () => "index.php is hidden from a URL's path, not from its query",
  "no-such-folder": (subjects) => `no real folder is named like ${listed(subjects)}`,
  "no-server-port": () => "no script reads SERVER_PORT behind a port mapping",
  "no-such-type": (subjects) => `no file ends in ${listed(subjects)}`,
  "index-script": (subjects) => `a folder that is sent PUT, DELETE or OPTIONS has ${listed(subjects)}`,
  "error-script-status": (subjects) => `${listed(subjects)} keeps the error's status, and does not redirect`,
  "error-page-exists": (subjects) => `the site has ${listed(subjects)}`,
  "no-redirect-status": (subjects) => `${listed(subjects)} does not read REDIRECT_STATUS`,
  "escaped-once": () => "a rule's target is not escaped twice, as in %2520",
  "no-line-break": () => "no link ends in %0A",
  "no-path-info": () => "only a script's name is followed by more path",
  "no-refused-name": () => "no page's URL has a part named like a refused file",
  "target-exists": (subjects) => `there is ${listed(subjects)}`,
  "no-endless-rewrite": () => "a URL that Apache rewrites for ever may get 404, not 500",
  "scripts-send-pages": () => "what a script sends needs no longer lifetime than a page",
  "no-dot-segments": () => "no link to a back end has /./ or /../ in it",
  "utf-8-files": () => "text files are in UTF-8",
  "no-slash-after-file": () => "no link has a slash after a file's name",
  "one-php-in-name": () => "no script has .php twice in its path",
  "script-in-real-folder": () => "a script whose URL is redirected was in a real folder",
  "few-passes": (subjects) => `no request goes through the rules more than ${listed(subjects)} times`,
} satisfies Record<string, (subjects: readonly string[]) => string>;

/** Something that holds for nearly every site, and that made the output shorter. None may open anything. */
export interface Assumption {
  readonly code: keyof typeof CLAUSES;
  /** What it is about, such as a rule's pattern. */
  readonly subject?: string | undefined;
  /** The requests whose answer may differ if it is false. */
  readonly covers: Condition;
}

/** What can be seen of a host's files, by URL path. That may be nothing, so it can only show an assumption false. */
export interface SiteDisk {
  /** The real folders, each without its closing slash. */
  readonly folders: () => readonly string[];
  readonly kindAt: (urlPath: string) => "file" | "folder" | "other" | undefined;
  /** Whether a script names `REDIRECT_URL` or `REDIRECT_QUERY_STRING`. */
  readonly namesRedirectUrl: () => boolean;
  readonly namesServerPort: () => boolean;
  /** Whether a script has `.php` earlier in its path too, as in `.php-cs-fixer.php`. */
  readonly hasPhpTwice: () => boolean;
  readonly hasExtension: (extension: string) => boolean;
  /** Whether a page, style sheet or other text is in an encoding other than UTF-8. */
  readonly hasLegacyText: () => boolean;
  readonly textAt: (urlPath: string) => string | undefined;
}

/** The leave to assume things of one host, and the record of what was assumed. Exact output has none. */
export class Assumptions {
  constructor(
    readonly disk: SiteDisk,
    readonly stated: Assumption[] = [],
  ) {}

  /** The same record, for another view of the files. */
  withDisk(disk: SiteDisk): Assumptions {
    return new Assumptions(disk, this.stated);
  }

  state(assumption: Assumption): void {
    this.stated.push(assumption);
  }
}

/** One clause for each kind of assumption among these. */
export function describeAssumptions(stated: readonly Assumption[]): string[] {
  return Object.entries(CLAUSES).flatMap(([code, clause]) => {
    const alike = stated.filter((assumption) => assumption.code === code);
    return alike.length > 0 ? [clause([...new Set(alike.flatMap(({ subject }) => subject ?? []))])] : [];
  });
}
