import {
  ALWAYS,
  all,
  allOf,
  anyOf,
  conjuncts,
  isAlways,
  isNever,
  matches,
  not,
  type Condition,
} from "../../../flow/condition.js";
import { fact, isFact, type Text } from "../../../flow/text.js";
import { transformCondition } from "../../../flow/transform.js";
import { matchPattern } from "../../../regex/match-pattern.js";
import type { Prover } from "../../../flow/prove/prover.js";
import type { Scope } from "../../site/site.js";
import { coveredByDirectory, coveredByPattern } from "./disk-sections.js";
import { folderOf, matchesUrl, notProxied, type Mount } from "./mounts.js";
import type { Place, Section } from "./sections.js";
import { atOrBelow } from "./url-folders.js";

const EVERYWHERE: Place = { folder: "/", isFolder: false, when: ALWAYS };

/** The order of Apache's merge. `<Files>` and `<If>` inside another section come after those outside. */
const RANKS = [
  "server",
  "directory",
  "directoryMatch",
  "files",
  "proxy",
  "location",
  "if",
  "ifInFiles",
] as const;

function placesOfDirectory(
  prover: Prover,
  mounts: readonly Mount[],
  scope: Scope & { selector: { kind: "directory" } },
): Place[] {
  const places = mounts.flatMap((mount) =>
    coveredByDirectory(prover, mount, scope.selector.segments).map(({ when, folder, lead }) => ({
      folder: folder ?? mount.folder,
      isFolder: folder !== undefined || isAlways(when),
      when: all(mount.own, when),
      inMount: all(
        mount.own,
        folder === undefined ? when : allOf(conjuncts(when).filter((part) => part.kind === "equals")),
      ),
      mounts: [mount],
      lead,
      isWhole: isAlways(when),
      hasNoFolder: folder === undefined,
    })),
  );
  const whole = places.filter(({ isWhole }) => isWhole).flatMap((place) => place.mounts);
  const root = mounts.at(-1);
  if (!root || !whole.includes(root) || whole.length < 2 || scope.settings.rewrite) return places;
  const when = allOf(mounts.filter((mount) => !whole.includes(mount)).map(({ own }) => not(own)));
  return [{ folder: "/", isFolder: true, when, mounts: whole }, ...places.filter(({ isWhole }) => !isWhole)];
}

/** `askedPath` is what `<Location>` sees. */
export function inMergeOrder(
  prover: Prover,
  scopes: readonly Scope[],
  mounts: readonly Mount[],
  askedPath: Text,
): Section[] {
  const found: { rank: number; depth: number; section: Section }[] = [];
  const unproxied = notProxied(mounts);
  const placesOf = (scope: Scope, parent: Place | undefined): Place[] => {
    const { selector } = scope;
    const within = (condition: Condition): Place[] => [
      { ...(parent ?? EVERYWHERE), isFolder: false, when: all(parent?.when ?? ALWAYS, condition) },
    ];
    switch (selector.kind) {
      case "server":
        return [{ ...EVERYWHERE, isFolder: true, isServer: true }];
      case "accessFile":
        return [
          { folder: selector.urlPath, isFolder: true, when: atOrBelow(selector.urlPath), inMount: ALWAYS },
        ];
      case "directory":
        return placesOfDirectory(prover, mounts, { ...scope, selector });
      case "directoryMatch":
        return within(
          prover.simplify(
            anyOf(mounts.map((mount) => all(mount.own, coveredByPattern(prover, mount, selector.pattern)))),
          ),
        );
      case "files":
        return within(all(parent?.mounts ? ALWAYS : unproxied, matches(fact("fileName"), selector.name))).map(
          (place) => ({ ...place, isServer: false }),
        );
      case "proxy":
        return mounts.flatMap((mount) =>
          mount.kind === "proxy" && typeof matchPattern(selector.pattern, mount.url) !== "string"
            ? [{ folder: mount.folder, isFolder: false, when: mount.own }]
            : [],
        );
      case "location": {
        const when = transformCondition(matchesUrl(selector.url), {
          part: (part) => (isFact([part], "path") ? askedPath : undefined),
        });
        return [{ folder: isFact(askedPath, "path") ? folderOf(selector.url) : "/", isFolder: false, when }];
      }
      case "if":
        return within(selector.condition).map((place) => ({ ...place, isServer: false }));
    }
  };
  const visit = (scope: Scope, parent: Place | undefined, inFiles: boolean, outerDepth: number): void => {
    const { selector, settings, children } = scope;
    const kind =
      selector.kind === "accessFile"
        ? "directory"
        : selector.kind === "if" && inFiles
          ? "ifInFiles"
          : selector.kind;
    const depth = selector.kind === "directory" ? selector.segments.length + 1 : outerDepth;
    for (const place of placesOf(scope, parent)) {
      if (isNever(place.when)) continue;
      found.push({ rank: RANKS.indexOf(kind), depth, section: { ...place, settings } });
      for (const child of children) visit(child, place, inFiles || kind === "files", depth);
    }
  };
  for (const scope of scopes) visit(scope, undefined, false, 0);
  return found.sort((a, b) => a.rank - b.rank || a.depth - b.depth).map(({ section }) => section);
}
