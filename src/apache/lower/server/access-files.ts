import { ALWAYS } from "../../../flow/condition.js";
import { constantOf, leadingLiteral, type Text } from "../../../flow/text.js";
import type { FoundAccessFile, ServerConfig } from "../../load/config-tree.js";
import { segmentsOf } from "../../../paths.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { openPlace, type Place, stated } from "../place.js";
import { emptyHost, inheritedValues, type Lineage } from "./host-draft.js";
import { classesOf, isAllowed } from "./override-classes.js";
import { allowsAnything, type Override, overrideIn, rulesAround } from "./overrides.js";
import { withoutTrailingSlash } from "./paths.js";

/** The folder that holds every path that a text can stand for. */
function fixedFolder(path: Text): string {
  const fixed = constantOf(path) ?? leadingLiteral(path).replace(/[^/]*$/, "");
  return withoutTrailingSlash(fixed) || "/";
}

/** `lacking` gathers the classes that the file needs, as one warning for each says all there is to do. */
function allowedOf(
  directives: readonly Directive[],
  override: Override,
  place: Place,
  lacking = new Set<string>(),
): Directive[] {
  return directives.flatMap((directive) => {
    const { name, span, children } = directive;
    if (isAllowed(directive, override)) {
      return children ? { ...directive, children: allowedOf(children, override, place, lacking) } : directive;
    }
    if (override.isNonfatal) {
      const reason = "Apache skips it too: AllowOverride does not allow it here, and says Nonfatal.";
      place.report(lowerDiagnostics["directive-harmless"](span, name, reason));
    } else {
      const needed = classesOf(directive)[0] ?? "All";
      if (!lacking.has(needed)) place.report(lowerDiagnostics["override-forbidden"](span, name, needed));
      lacking.add(needed);
      place.scope.settings.refusals ??= [stated(ALWAYS, directive)];
    }
    return [];
  });
}

/** Finds and lowers the `.htaccess` files of a server's hosts. Hosts that read a file alike share its scope. */
export class AccessFiles {
  readonly #server: ServerConfig;
  readonly #searches = new Map<string, readonly FoundAccessFile[]>();
  readonly #places = new Map<string, Place>();
  readonly #ids = new Map<unknown, number>();

  constructor(server: ServerConfig) {
    this.#server = server;
  }

  /** `paths` are where the host's URLs lead. Shallow folders come first. */
  placesFor(paths: readonly Text[], lineage: Lineage, hostPlace: Place): Place[] {
    const rules = lineage.flatMap(({ overrides }) => overrides);
    const names = inheritedValues(lineage).accessFileNames ?? [".htaccess"];
    const files = new Map<string, FoundAccessFile>();
    for (const root of new Set(paths.map(fixedFolder))) {
      const near = rulesAround(root, rules);
      if (!near.some(({ says }) => allowsAnything(says))) continue;
      const key = JSON.stringify([root, names, near.map((rule) => this.#idOf(rule))]);
      const found =
        this.#searches.get(key) ??
        this.#server.findAccessFiles(root, names, (folder) => allowsAnything(overrideIn(folder, near)));
      this.#searches.set(key, found);
      for (const file of found) files.set(segmentsOf(file.folder).join("/"), file);
    }
    const places = new Map<string, Place>();
    const depth = (path: string): number => segmentsOf(path).length;
    for (const [path, file] of [...files].sort(([a], [b]) => depth(a) - depth(b))) {
      const segments = segmentsOf(path);
      const above = segments.map((_, count) => places.get(segments.slice(0, count).join("/")));
      const outer = above.findLast((place) => place !== undefined);
      places.set(path, this.#lower(file, overrideIn(path, rules), hostPlace, outer));
    }
    return [...places.values()];
  }

  #idOf(value: unknown): number {
    const id = this.#ids.get(value) ?? this.#ids.size;
    this.#ids.set(value, id);
    return id;
  }

  #lower(
    { folder, span, directives, isBroken }: FoundAccessFile,
    override: Override,
    hostPlace: Place,
    outer?: Place,
  ): Place {
    const { maps, fastCgiSockets } = hostPlace.host;
    const mapIds = [...maps.values()].map((map) => this.#idOf(map));
    const key = JSON.stringify([folder, span.file, override, mapIds, [...fastCgiSockets], this.#idOf(outer)]);
    const known = this.#places.get(key);
    if (known) return known;
    const place = openPlace({ kind: "directory", segments: segmentsOf(folder) }, span, {
      ...hostPlace,
      context: "accessFile",
      host: { ...emptyHost(), maps, fastCgiSockets },
      outer: outer ?? hostPlace,
    });
    place.run.lowerDirectives(allowedOf(directives, override, place), place);
    if (isBroken) place.scope.settings.refusals = [{ value: ALWAYS, origin: { span, comments: [] } }];
    this.#places.set(key, place);
    return place;
  }
}
