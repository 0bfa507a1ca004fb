import { placeOf, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { OutputFile } from "../../../target/target.js";
import { filesOf } from "./describe-site.js";
import type { FoundSite } from "../find-sites.js";
import { type CheckReport, needsPerson } from "./report.js";

/** For each site, what keeps it from being ready besides its own findings. `shared` are those of no one site. */
export function findHolds(
  sites: readonly FoundSite[],
  files: readonly OutputFile[],
  shared: readonly Diagnostic[],
  check: CheckReport,
): (site: FoundSite) => string[] {
  /** What cannot be traced to some sites may touch them all. */
  function touched(isTouched: (site: FoundSite) => boolean): ReadonlySet<FoundSite> {
    const some = sites.filter(isTouched);
    return new Set(some.length > 0 ? some : sites);
  }
  const cited = new Map(sites.map((site) => [site, new Set(site.origins.map(placeOf))]));
  const findings = shared.filter(needsPerson).map((finding) => ({
    place: `${finding.file}:${finding.line}`,
    sites: touched((site) => cited.get(site)?.has(placeOf(finding)) === true),
  }));
  const missing = check.missing.map((path) => ({
    path,
    sites: touched((site) => filesOf(site, files).some(({ content }) => content.includes(path))),
  }));

  return (site) => {
    if (site.hosts.length === 0) return [];
    const places = new Set(findings.filter((one) => one.sites.has(site)).map(({ place }) => place));
    const paths = new Set([
      ...site.missingFolders,
      ...missing.filter((one) => one.sites.has(site)).map(({ path }) => path),
    ]);
    return [
      ...(check.status === "failed" ? ["The config check failed."] : []),
      ...[...paths].map((path) => `${path} was not found here. Make sure that the server has it.`),
      ...(places.size > 0 ? [`See the whole server's findings at ${[...places].join(", ")}.`] : []),
    ];
  };
}
