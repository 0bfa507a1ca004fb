import { ALWAYS, NEVER, all, constant, equals, matches, type Condition } from "../../../flow/condition.js";
import { capture, choice, fact, leadingLiteral, text, type Text } from "../../../flow/text.js";
import { alternatives, ANYTHING, END, literal, sequence, START } from "../../../regex/build-pattern.js";
import { toBytes } from "../../../regex/bytes.js";
import { matchPattern } from "../../../regex/match-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";
import type { Prover } from "../../../flow/prove/prover.js";
import { possibleValues } from "../../../flow/prove/text-values.js";
import type { Mount } from "./mounts.js";
import { atOrBelow } from "./url-folders.js";

/* `<Directory>` speaks of the disk and the Flow of URLs. These find what a section covers of one mount. */

interface Covered {
  /** Apart from the mount's own condition. */
  readonly when: Condition;
  /** The URL folder that is the directory, where there is one. */
  readonly folder?: string;
  /** For a directory above the mount: the way from it down to the mount. */
  readonly lead?: string;
}

type Segments = readonly (string | Pattern)[];

const segmentsOf = (path: string): string[] => path.split("/").filter(Boolean);

const fits = (segment: string | Pattern, name: string): boolean =>
  typeof segment === "string" ? segment === name : typeof matchPattern(segment, toBytes(name)) !== "string";

const withoutAnchors = (glob: Pattern): Pattern =>
  glob.kind === "sequence" ? sequence(...glob.items.filter(({ kind }) => kind !== "anchor")) : glob;

const below = (prefix: string, segments: Segments): Pattern =>
  sequence(
    START,
    literal(prefix),
    ...segments.flatMap((segment) => [
      literal("/"),
      typeof segment === "string" ? literal(segment) : withoutAnchors(segment),
    ]),
    alternatives([literal("/"), END]),
  );

const areNames = (segments: Segments): segments is readonly string[] =>
  segments.every((segment) => typeof segment === "string");
const asFolder = (prefix: string, names: readonly string[]): string =>
  prefix + names.map((name) => `${name}/`).join("");

export function coveredByDirectory(prover: Prover, mount: Mount, segments: Segments): Covered[] {
  if (mount.kind === "proxy") return [];
  const known = segmentsOf(
    mount.kind === "fixed" ? mount.directory : fixedStart(mount.diskPath).replace(/[^/]*$/, ""),
  );
  if (!known.every((name, at) => at >= segments.length || fits(segments[at] ?? "", name))) return [];
  const rest = segments.slice(known.length);
  if (rest.length === 0) {
    const lead = known.slice(segments.length).join("/");
    return [{ when: ALWAYS, ...(mount.kind === "fixed" ? { folder: mount.folder, lead } : {}) }];
  }
  if (mount.kind === "fixed") {
    if (!areNames(rest)) return [{ when: matches(fact("path"), below(mount.folder.slice(0, -1), rest)) }];
    const folder = asFolder(mount.folder, rest);
    return [{ when: atOrBelow(folder), folder }];
  }
  const { root } = mount;
  const roots = root && areNames(segments) ? possibleValues(prover, root, ALWAYS) : undefined;
  const splits = segments.flatMap((_, at): Covered[] => {
    if (!root || roots === undefined || !areNames(segments)) return [];
    const directory = `/${segments.slice(0, at + 1).join("/")}`;
    const folder = asFolder("/", segments.slice(at + 1));
    return prover.languages.has(roots, directory)
      ? [{ when: all(equals(root, text(directory)), atOrBelow(folder)), folder }]
      : [];
  });
  return splits.length > 0 ? splits : [{ when: matches(mount.diskPath, below("", segments)) }];
}

function fixedStart(diskPath: Text): string {
  const [only] = diskPath;
  return leadingLiteral(
    only?.kind === "choice" && diskPath.length === 1 ? (only.cases[0]?.value ?? []) : diskPath,
  );
}

function diskPathOf(mount: Mount & { kind: "fixed" | "varying" }): Text {
  if (mount.kind === "varying") return mount.diskPath;
  if (mount.folder === "/") return text(mount.directory, fact("path"));
  const rest = sequence(START, literal(mount.folder.slice(0, -1)), {
    kind: "group",
    index: 1,
    body: ANYTHING,
  });
  return choice("disk_path", [
    { when: matches(fact("path"), rest, "below"), value: text(mount.directory, capture("below", 1)) },
  ]);
}

export function coveredByPattern(prover: Prover, mount: Mount, pattern: Pattern): Condition {
  if (mount.kind === "proxy") return NEVER;
  const { languages } = prover;
  const { over, under } = languages.matching(pattern);
  const start = languages.string(mount.kind === "fixed" ? mount.directory : fixedStart(mount.diskPath));
  const paths = languages.concat(start, mount.kind === "fixed" ? prover.shape("^/") : languages.everything);
  if (!prover.overlap(paths, over) || languages.isSubset(paths, under))
    return constant(prover.overlap(paths, over));
  if (mount.kind === "fixed" && over === under) {
    // Most patterns, such as `/\.git`, say the same of the URL as of the path on disk.
    const url = languages.string(mount.folder.slice(0, -1));
    const [matching, others] = [
      languages.and(prover.shape("^/"), over),
      languages.and(prover.shape("^/"), languages.not(over)),
    ];
    const agrees = [start, url].every(
      (prefix) =>
        languages.isSubset(languages.concat(prefix, matching), over) &&
        !prover.overlap(languages.concat(prefix, others), over),
    );
    if (agrees) return matches(fact("path"), pattern);
  }
  return matches(diskPathOf(mount), pattern);
}
