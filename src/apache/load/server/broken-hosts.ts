import type { Diagnostic, Span } from "../../../diagnostics/diagnostic.js";
import type { Site, VirtualHost } from "../../site/site.js";
import { type ConfigTree, type HostExtent, liesIn } from "../config-tree.js";

export interface BrokenHost {
  readonly names: readonly string[];
  /** That of its `<VirtualHost>`, or of the whole config for the main server. */
  readonly span: Span;
}

export interface Triage {
  /** Undefined when an error is the main server's own, or no host is left. */
  readonly sound: Site | undefined;
  readonly broken: readonly BrokenHost[];
}

function comesFrom({ config }: VirtualHost, { section: { span } }: HostExtent): boolean {
  const origin = config?.server.origin?.span;
  return origin?.file === span.file && origin.line === span.line;
}

const namesIn = ({ section }: HostExtent): string[] =>
  (section.children ?? [])
    .filter(({ name }) => /^server(name|alias)$/i.test(name))
    .flatMap(({ args }) => args.map(({ value }) => value));

/** Parts the hosts that have an error, in their section or their `.htaccess` files, from the others. */
export function setAsideBroken(
  site: Site,
  { server, ownership }: ConfigTree,
  diagnostics: readonly Diagnostic[],
): Triage {
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length === 0) return { sound: site, broken: [] };
  if (!server || !ownership) return { sound: undefined, broken: [] };

  const sections = ownership.hosts.filter(({ ranges }) => errors.some((error) => liesIn(ranges, error)));
  const accessFiles = new Set(errors.map(({ file }) => file).filter(ownership.isAccessFile));
  const isBroken = (host: VirtualHost): boolean =>
    sections.some((extent) => comesFrom(host, extent)) ||
    host.scopes.some(({ origin }) => origin && accessFiles.has(origin.span.file));
  const isMains = (error: Diagnostic): boolean =>
    !accessFiles.has(error.file) &&
    (ownership.isMainLine(error.file, error.line) || !sections.some(({ ranges }) => liesIn(ranges, error)));

  const broken = [
    ...site.hosts.filter(isBroken).map(({ config }) => ({
      names: config?.server.names ?? [],
      span: config?.server.origin?.span ?? server.span,
    })),
    // A section may be too broken to become a host at all.
    ...sections
      .filter((extent) => !site.hosts.some((host) => comesFrom(host, extent)))
      .map((extent) => ({ names: namesIn(extent), span: extent.section.span })),
  ];
  const hosts = site.hosts.filter((host) => !isBroken(host));
  return { sound: hosts.length === 0 || errors.some(isMains) ? undefined : { ...site, hosts }, broken };
}
