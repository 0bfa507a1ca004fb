import type { Diagnostic, Span } from "../diagnostics/diagnostic.js";
import type { LineRange } from "../load/config-tree.js";
import { sourceLinesOf } from "../parse/encodings.js";
import type { OutputFile } from "../target.js";
import type { FoundSite } from "./find-sites.js";
import { placeOf } from "./places.js";
import type { Listing, SiteDetail, SiteReport } from "./report.js";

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
    status: !isConverted
      ? "failed"
      : diagnostics.some(({ severity }) => severity !== "note")
        ? "review"
        : "ready",
    serverNames: site.serverNames,
    files: filesOf(site, files).map(({ path }) => path),
    translated: Object.fromEntries(translated),
    diagnostics: worstFirst(diagnostics),
  };
}

export const listWhole = (file: string, text: string): Listing => ({
  file,
  lines: text
    .trimEnd()
    .split("\n")
    .map((line, at) => ({ number: at + 1, text: line })),
});

/** The lines in the range that are neither blank nor comments. */
export const placesIn = ({ file, first, last }: LineRange, text: string): Pick<Span, "file" | "line">[] =>
  text
    .split("\n")
    .slice(first - 1, last)
    .flatMap((content, at) => (/^\s*[^\s#]/.test(content) ? [{ file, line: first + at }] : []));

/** The lines at these places, with their continuations and the tags that close their sections. */
export function listSource(
  spans: readonly Pick<Span, "file" | "line">[],
  textOf: (file: string) => string | undefined,
): Listing[] {
  return [...new Set(spans.map(({ file }) => file))].flatMap((file) => {
    const wanted = new Set(spans.filter((span) => span.file === file).map(({ line }) => line));
    const areOpenSectionsShown: boolean[] = [];
    const lines = sourceLinesOf(textOf(file) ?? "").flatMap((text, at) => {
      const isShown = /^\s*<\//.test(text)
        ? areOpenSectionsShown.pop() === true || wanted.has(at + 1)
        : wanted.has(at + 1);
      if (/^\s*<\w/.test(text)) areOpenSectionsShown.push(isShown);
      if (isShown && text.endsWith("\\")) wanted.add(at + 2);
      return isShown ? [{ number: at + 1, text }] : [];
    });
    return lines.length > 0 ? [{ file, lines }] : [];
  });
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
