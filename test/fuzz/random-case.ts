// A site with its files and requests, made from a seed.
import { posix } from "node:path";
import fc from "fast-check";
import { interpret, type Interpretation } from "../../src/flow/interpret/interpret.js";
import { headersOf } from "../../src/commands/verify/answers/send.js";
import { hitsKnownLimit } from "../../src/commands/verify/requests/known-limits.js";
import { parseProbe, type Probe } from "../../src/commands/verify/requests/probe.js";
import { memoryDisk, planSite, ROOT } from "../flow/interpret/memory-site.js";
import { fileLists, requests, sites } from "../flow/passes/arbitrary-sites.js";

export type Target = "nginx" | "caddy";

export interface Case {
  /** The text of each `.htaccess` file, by its path. */
  readonly texts: Record<string, string>;
  readonly files: readonly string[];
  /** As lines of a requests file. */
  readonly requests: readonly string[];
  /** Whether the output may make assumptions. It does not see the files either way. */
  readonly isPlain?: boolean;
}

const REQUESTS_PER_SITE = 60;
const RELATIVE_REDIRECT = /^RewriteRule \S+ (?!\/|https?:|- )\S+ \[R\b/m;

/** Real clients can only come from loopback. */
const onLoopback = (text: string) =>
  text.replaceAll("10.0.0.0/8", "127.10.0.0/16").replaceAll("^10\\.", "^127\\.10\\.");

/** Without a base, Apache puts the folder's path on the disk into a relative redirect. */
const lacksBase = (texts: Case["texts"]) =>
  Object.values(texts).some((text) => RELATIVE_REDIRECT.test(text)) &&
  Object.values(texts).some((text) => /^Rewrite/m.test(text) && !/^RewriteBase/m.test(text));

function withBases(texts: Case["texts"]): Case["texts"] {
  if (!lacksBase(texts)) return texts;
  const entries = Object.entries(texts).map(([path, text]) => [
    path,
    text.replace("RewriteEngine On\n", `$&RewriteBase ${posix.join("/", posix.dirname(path), "/")}\n`),
  ]);
  return Object.fromEntries(entries);
}

const lineOf = ({ method, url, headers, clientAddress }) =>
  [
    `${method} ${url}`,
    ...Object.entries(headers).flatMap(([name, value]) => (value ? `${name}: ${value}` : [])),
    ...(clientAddress.startsWith("10.") ? ["from 127.10.0.1"] : []),
  ].join(" | ");

/** What a2n expects Apache to do with a request to this site. */
export function modelOf(site: Case): (probe: Probe) => Interpretation {
  const { flow } = planSite(site.texts);
  const time = new Date();
  const paths = ["", ...site.files, ...Object.keys(site.texts)].map((path) => `${ROOT}/${path}`);
  const disk = memoryDisk(paths, time);
  return (probe) => {
    const url = `${probe.scheme}://${probe.host}${probe.target}`;
    const clientAddress = probe.client ?? "127.0.0.1";
    return interpret(
      flow,
      { method: probe.method, url, headers: headersOf(probe), clientAddress, time },
      disk,
    );
  };
}

/** The known limits that `verify` does not leave out by itself. */
function hitsFurtherLimit(
  { files, texts }: Case,
  { method, target }: Probe,
  { answer, passes }: Interpretation,
): boolean {
  const errorPage = passes.findIndex(({ kind }) => kind === "error page");
  const last = passes.at(errorPage < 0 ? -1 : errorPage - 1)?.path ?? "";
  const [, script] = /^\/(.*?\.php)(?:\/|$)/.exec(last) ?? [];
  const isError = errorPage >= 0 || answer.status >= 400 || answer.status === 302;
  const page = passes[errorPage]?.path.slice(1);
  const setsEnvElsewhere = ([path, text]: [string, string]) =>
    /^SetEnv /m.test(text) && !`./${page}`.startsWith(`./${path.replace(".htaccess", "")}`);
  const config = Object.values(texts).join("");
  const fallbacks = [...config.matchAll(/^FallbackResource \/(\S+)/gm)];
  const limits = {
    indexPageVariables:
      answer.outcome.kind === "script" &&
      passes.some(({ kind }) => kind === "index lookup") &&
      config.includes("E=X:") &&
      /^SetEnvIf/m.test(config),
    missingErrorPage:
      page !== undefined &&
      ["error", "loop"].includes(answer.outcome.kind) &&
      ![page, passes.at(-1).path.slice(1)].some((path) => files.includes(path)),
    missingFallback:
      target.split("?")[0].endsWith("/") && fallbacks.some(([, path]) => !files.includes(path)),
    emptyHeader: answer.headers.some(([, value]) => value === ""),
    errorPageVariables:
      page !== undefined && answer.outcome.kind === "script" && Object.entries(texts).some(setsEnvElsewhere),
    pathInfoAfterFile: passes.some(({ path }) => /\.(html|css)\//.test(path)),
    missingScript: isError && script !== undefined && !files.includes(script),
    postToFolder: [404, 302].includes(answer.status) && method === "POST" && last.endsWith("/"),
  };
  return Object.values(limits).includes(true);
}

/** Leaves out the requests that would only show a documented limit. */
export function requestsWithinLimits(site: Case): string[] {
  const model = modelOf(site);
  return site.requests.filter((line) => {
    const probe = parseProbe(line, line);
    return !hitsKnownLimit(probe, model) && !hitsFurtherLimit(site, probe, model(probe));
  });
}

export function randomCase(seed: number): Case {
  const [[texts, files]] = fc.sample(fc.tuple(sites, fileLists), { seed, numRuns: 1, unbiased: true });
  const local = Object.entries<string>(texts).map(([path, text]) => [path, onLoopback(text)]);
  return {
    texts: withBases(Object.fromEntries(local)),
    files,
    requests: fc.sample(requests, { seed, numRuns: REQUESTS_PER_SITE, unbiased: true }).map(lineOf),
  };
}
