import { placeOf, type Diagnostic, type Span } from "../../diagnostics/diagnostic.js";
import type { Host } from "../../flow/flow.js";
import { constantOf } from "../../flow/text.js";
import type { BrokenHost } from "../../apache/load/server/broken-hosts.js";
import { type ConfigTree, type HostExtent, liesIn, type LineRange } from "../../apache/load/config-tree.js";
import { conditionalSectionOf } from "../../apache/parse/conditional-sections.js";
import { parse } from "../../apache/parse/parse.js";
import { type Directive, withDescendants } from "../../apache/parse/syntax-tree.js";
import type { TargetSite } from "../../target/target.js";
import { claimName } from "./claim-name.js";
import { groupHosts } from "./group-hosts.js";
import { originsIn } from "./places.js";

export interface FoundSite extends TargetSite {
  readonly serverNames: readonly string[];
  /** Its own: those of its `<VirtualHost>` sections and access files, at every depth. */
  readonly directives: readonly Directive[];
  /** Its `<VirtualHost>` sections as written, with their macros and includes. */
  readonly ranges: readonly LineRange[];
  /** The lines that its config came from, inherited ones included. */
  readonly origins: readonly Span[];
  /** The document roots that it names and this machine lacks. */
  readonly missingFolders: readonly string[];
}

const isNamed = (directive: Directive, name: string): boolean => directive.name.toLowerCase() === name;

function argumentsOf(section: Directive, name: string): string[] {
  return (section.children ?? [])
    .filter((child) => isNamed(child, name))
    .flatMap(({ args }) => args.map(({ value }) => value));
}

const serverNameOf = (section: Directive): string | undefined =>
  argumentsOf(section, "servername")
    .at(-1)
    ?.replace(/^\w+:\/\/|:\d+$/g, "")
    .toLowerCase();

/** The directives of an access file. A conditional section counts if anything in the output came from it. */
function actingIn(directives: readonly Directive[], cited: ReadonlySet<string>): Directive[] {
  return directives.flatMap((directive) => {
    const children = directive.children ?? [];
    if (!conditionalSectionOf(directive.name)) return [directive, ...actingIn(children, cited)];
    return withDescendants(children).some(({ span }) => cited.has(placeOf(span)))
      ? actingIn(children, cited)
      : [];
  });
}

/** A file in the input's folder is named from there, and any other by its path on the server. */
function liesUnder(root: string, file: string): boolean {
  if (file.startsWith("/")) return file.startsWith(root);
  return [...file.matchAll(/\//g)].some(({ index }) => root.endsWith(`/${file.slice(0, index + 1)}`));
}

/** The input's sites in Apache's order, then the broken ones, which have no hosts. */
export function findSites(
  hosts: readonly Host[],
  broken: readonly BrokenHost[],
  tree: ConfigTree,
  diagnostics: readonly Diagnostic[],
): FoundSite[] {
  const { ownership } = tree;
  const reportedFiles = [...new Set(diagnostics.map(({ file }) => file))];
  const taken = new Set<string>();

  function extentOf(span: Span | undefined, names: readonly string[]): HostExtent[] {
    const there = (ownership?.hosts ?? []).filter(
      ({ section }) => span && placeOf(section.span) === placeOf(span),
    );
    // One use of a macro can make several hosts.
    const named = there.filter(({ section }) => serverNameOf(section) === names[0]?.toLowerCase());
    return named.length > 0 ? named : there;
  }

  function describe(
    group: readonly Host[],
    extents: readonly HostExtent[],
    names: readonly string[],
  ): FoundSite {
    const sections = [...new Set(extents.map(({ section }) => section))];
    const ranges = extents.flatMap((extent) => extent.ranges);
    const origins = originsIn(group);
    const cited = new Set(origins.map(placeOf));
    const roots = [
      ...group.map(({ documentRoot }) => constantOf(documentRoot)),
      ...sections.flatMap((section) => argumentsOf(section, "documentroot")),
    ].flatMap((root) => (root ? [`${root.replace(/\/$/, "")}/`] : []));
    const underRoots = reportedFiles.filter((file) => roots.some((root) => liesUnder(root, file)));
    const accessFiles = new Set(
      [...origins.map(({ file }) => file), ...underRoots].filter((file) => ownership?.isAccessFile(file)),
    );
    const directives = [
      ...withDescendants([...sections, ...tree.accessFiles.flatMap((file) => file.directives)]),
      ...[...accessFiles].flatMap((file) =>
        actingIn(parse(tree.sourceOf(file) ?? "", file).directives, cited),
      ),
    ];
    return {
      name: claimName(names[0], taken),
      serverNames: [...new Set(names)],
      hosts: group,
      directives,
      ranges,
      origins,
      missingFolders: sections
        .flatMap((section) => argumentsOf(section, "documentroot").slice(-1))
        .filter((root) => tree.server?.lacksFolder(root)),
      owns: ({ file, line }) =>
        !tree.server ||
        accessFiles.has(file) ||
        liesIn(ranges, { file, line }) ||
        sections.some(({ span }) => span.file === file && span.line === line),
    };
  }

  return [
    ...groupHosts(hosts).map((group) =>
      describe(
        group,
        group.flatMap(({ server }) => extentOf(server.origin?.span, server.names)),
        group.flatMap(({ server }) => server.names),
      ),
    ),
    ...broken.map(({ span, names }) => describe([], extentOf(span, names), names)),
  ];
}
