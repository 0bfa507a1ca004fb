import { placeOf, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import { worstFirst } from "../../../diagnostics/harm.js";
import type { OutputFile } from "../../../target/target.js";
import type { FoundSite } from "../find-sites.js";
import { needsPerson, type SiteDetail, type SiteReport } from "./report.js";

export const filesOf = (site: FoundSite, files: readonly OutputFile[]): OutputFile[] =>
  files.filter(({ hosts }) => hosts?.some((host) => site.hosts.includes(host)));

export function reportSite(
  site: FoundSite,
  files: readonly OutputFile[],
  diagnostics: readonly Diagnostic[],
  holds: readonly string[],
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
    status: !isConverted ? "failed" : diagnostics.some(needsPerson) || holds.length > 0 ? "review" : "ready",
    holds,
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
