import {
  ALWAYS,
  constantOf,
  fact,
  foldTest,
  hasErrorPass,
  isFact,
  isStable,
  NEVER,
  rewriteOf,
  text,
  transformCondition,
  transformText,
  withoutLookupGuard,
  type Condition,
  type Step,
  type Test,
  type Text,
  type Transform,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";

/* Apache runs an error page through every rule. Nearly always none of them can take it. */

/** Error pages that are served as they are named. */
export interface DirectPages {
  /** The steps that may still refuse or redirect one, or set a variable for it. */
  readonly steps: readonly Step[];
  /** Whether a condition may hold for one of them. */
  readonly mayHold: (when: Condition) => boolean;
  readonly hasScript: boolean;
  readonly hasFile: boolean;
}

interface Page {
  readonly status: number;
  readonly path: string;
}

const PLAIN_PATH = /^(?:\/[\w-][\w.-]*)*\/[\w-]+\.\w+$/;

/** What is known while the page is served. `files` decides the tests of the disk. */
function atPage({ status, path }: Page, files?: (urlPath: string) => string | undefined): Transform {
  const facts: Readonly<Record<string, Text>> = {
    path: text(path),
    file: text(path),
    fileName: text(path.replace(/.*\//, "")),
    diskFile: text(fact("documentRoot"), path),
    pathInfo: [],
    lookup: [],
    redirectStatus: text(String(status)),
  };
  const part: Transform["part"] = (read) => (read.kind === "fact" ? facts[read.name] : undefined);
  const test = (given: Test): Condition | undefined => {
    if (given.kind !== "onDisk" || !files) return foldTest(given);
    const filePath = transformText(given.filePath, { part });
    const urlPath = isFact(filePath.slice(0, 1), "documentRoot") ? constantOf(filePath.slice(1)) : undefined;
    if (urlPath === undefined || !["file", "folder", "exists"].includes(given.test)) return undefined;
    const kind = urlPath === path ? "file" : files(urlPath);
    return kind === given.test || (kind && given.test === "exists") ? ALWAYS : NEVER;
  };
  return { part, test };
}

function findDirectPages({ host, prover, walks }: Builder): DirectPages | undefined {
  const { assumptions, serving, response, steps } = host;
  const pages = response.errorPages.flatMap(({ status, page }) =>
    page.flatMap(({ value }) =>
      value.kind === "page" ? { status, path: constantOf(value.path) ?? "" } : [],
    ),
  );
  if (walks || !pages.every(({ path }) => PLAIN_PATH.test(path))) return undefined;
  const disk = assumptions?.disk;
  // Only an assumption tells a page from a folder of its name.
  if (!disk || pages.some(({ path }) => (disk.kindAt(path) ?? "file") !== "file")) return undefined;
  const isSeen = serving.index.some(({ value }) => value.some((name) => disk.kindAt(`/${name}`)));
  const isThere = ({ path }: Page): boolean => !isSeen || disk.kindAt(path) === "file";
  const holdsAt = (page: Page, when: Condition): boolean => {
    const files = isThere(page) && serving.alias.length === 1 ? disk.kindAt : undefined;
    return prover.canHold(transformCondition(when, atPage(page, files)));
  };
  const mayHold = (when: Condition): boolean => pages.some((page) => holdsAt(page, when));

  const firstRewrite = steps.findIndex(rewriteOf);
  const isEarly = steps.some(({ actions }) =>
    actions.some((one) => one.kind === "refuse" && one.status === 404),
  );
  // A request that found no file has been past these redirects already.
  const isPassed = ({ status }: Page, step: Step, place: number): boolean =>
    status === 404 &&
    !isEarly &&
    (firstRewrite < 0 || place < firstRewrite) &&
    step.actions.every(({ kind }) => kind === "redirect") &&
    isStable(withoutLookupGuard(step.when));
  const takers = steps.filter((step, place) =>
    pages.some((page) => !isPassed(page, step, place) && holdsAt(page, step.when)),
  );
  const handlers = serving.handler.filter(({ when }) => mayHold(when));
  const isMoved =
    takers.some(({ actions }) =>
      actions.some(({ kind }) => ["rewrite", "setQuery", "proxy"].includes(kind)),
    ) ||
    handlers.some(({ value }) => value.kind === "closed") ||
    (!pages.every(isThere) && serving.fallback.some(({ value }) => value));
  if (isMoved) return undefined;
  for (const { path } of pages.filter(isThere))
    assumptions.state({ code: "error-page-exists", subject: path, covers: NEVER });
  const isScript = (page: Page): boolean =>
    serving.handler.every(({ when, value }) => !holdsAt(page, when) || value.kind !== "proxy") &&
    /\.php$/.test(page.path) &&
    serving.handler.find(({ when }) => holdsAt(page, when))?.value.kind === "php";
  return {
    steps: takers,
    mayHold,
    hasScript: handlers.some(({ value }) => value.kind === "php"),
    hasFile: !pages.every(isScript),
  };
}

const found = new WeakMap<Builder, DirectPages | undefined>();

/** Undefined where an error page must go through the passes. */
export function directPages(builder: Builder): DirectPages | undefined {
  if (!found.has(builder)) found.set(builder, findDirectPages(builder));
  return found.get(builder);
}

export const errorsNeedPasses = (builder: Builder): boolean =>
  hasErrorPass(builder.host) && !directPages(builder);

export const runsErrorScripts = (builder: Builder): boolean =>
  hasErrorPass(builder.host) && directPages(builder)?.hasScript !== false;
