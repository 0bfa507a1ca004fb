import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { OutputFile } from "../target.js";
import type { FoundSite } from "./find-sites.js";
import { placeOf } from "./places.js";
import { needsPerson, type SiteDetail, type SiteReport } from "./report.js";

const RANKS = { error: 0, warning: 1, note: 2 } as const;

export const worstFirst = (diagnostics: readonly Diagnostic[]): Diagnostic[] =>
  diagnostics.toSorted((a, b) => RANKS[a.severity] - RANKS[b.severity]);

export const filesOf = (site: FoundSite, files: readonly OutputFile[]): OutputFile[] =>
  files.filter(({ hosts }) => hosts?.some((host) => site.hosts.includes(host)));

export function reportSite(
  site: FoundSite,
  files: readonly OutputFile[],
  diagnostics: readonly Diagnostic[],
): SiteReport {
  const isConverted = site.hosts.length > 0;
  const remarked = new Set(diagnostics.map(placeOf));
  const translated = new Map<string, number>();
  for (const { name, span, args, children } of isConverted ? site.directives : []) {
    if ([span, ...args.map((arg) => arg.span)].some((one) => remarked.has(placeOf(one)))) continue;
    const label = children ? `<${name}>` : name;
    translated.set(label, (translated.get(label) ?? 0) + 1);
  }
  return {
    name: site.name,
    status: !isConverted ? "failed" : diagnostics.some(needsPerson) ? "review" : "ready",
    serverNames: site.serverNames,
    files: filesOf(site, files).map(({ path }) => path),
    translated: Object.fromEntries(translated),
    diagnostics: worstFirst(diagnostics),
  };
}

/** Only plain names and addresses go into a command. */
export function trialsOf({ hosts }: FoundSite): SiteDetail["trials"] {
  const commands = hosts.flatMap(({ server }) => {
    const name = server.names.find((one) => /^\w[\w.-]*$/.test(one)) ?? "localhost";
    return server.listeners.map(({ address, port, usesTls }) => {
      const ip = address !== undefined && /^[\da-f.:]+$/i.test(address) ? address : "127.0.0.1";
      const resolve = `'${name}:${port}:${ip.includes(":") ? `[${ip}]` : ip}'`;
      return `curl -I --resolve ${resolve} ${usesTls ? "https" : "http"}://${name}:${port}/`;
    });
  });
  return [...new Set(commands)];
}
