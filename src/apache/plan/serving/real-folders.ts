import type { Assumptions, SiteDisk } from "../../../flow/assumptions.js";
import { all, constant, matches, type Condition } from "../../../flow/condition.js";
import { foldTest } from "../../../flow/fold.js";
import { pathLead } from "../../../flow/prove/plain-paths.js";
import type { Prover } from "../../../flow/prove/prover.js";
import { possiblePaths } from "../../../flow/prove/text-values.js";
import { constantOf, fact, isFact, text, type Text } from "../../../flow/text.js";
import { transformCondition } from "../../../flow/transform.js";
import { exactly } from "../../../regex/build-pattern.js";
import { fromBytes } from "../../../regex/bytes.js";
import type { PlanContext } from "../context.js";
import { SLASHLESS_FOLDER } from "../request-kinds.js";

/** The URL of a place on disk, if it is spelt from that of this path. */
function urlOf(filePath: Text, path: string): string | undefined {
  const [first, rest] = [filePath.slice(0, 1), constantOf(filePath.slice(1))];
  if (rest === undefined) return undefined;
  if (isFact(first, "diskFile")) return path + rest;
  return isFact(first, "documentRoot") ? rest : undefined;
}

/** What is left of a condition when this path is asked for, and the disk is as it was seen. */
export const forPath = (when: Condition, path: string, disk: SiteDisk): Condition =>
  transformCondition(when, {
    part: (part) => (isFact([part], "path") ? text(path) : undefined),
    test: (test) => {
      if (test.kind !== "onDisk")
        return foldTest(test.kind === "matches" ? { ...test, binds: undefined } : test);
      const url = test.test === "file" ? urlOf(test.filePath, path) : undefined;
      return url === undefined ? undefined : constant(disk.kindAt(url) === "file");
    },
  });

/** Whether a step may take one of the folders that the disk shows, when it is asked for with this ending. */
export function takesSeenFolder(
  prover: Prover,
  disk: SiteDisk,
  when: Condition,
  ending: "" | "/" = "",
): boolean {
  const folders = ending ? ["", ...disk.folders()].map((folder) => folder + ending) : disk.folders();
  if (folders.length === 0) return false;
  const paths = possiblePaths(prover, when);
  return folders.some(
    (folder) => prover.languages.has(paths, folder) && prover.canHold(forPath(when, folder, disk)),
  );
}

/** The first folder that the disk shows for whose entry of this name a condition may hold. It ends in a slash. */
export function seenFolderFor(
  { prover, assumptions }: PlanContext,
  when: Condition,
  name: string,
  isWanted: (folder: string) => boolean = () => true,
): string | undefined {
  if (!assumptions) return undefined;
  const paths = possiblePaths(prover, when);
  const holds = (path: string): boolean => prover.canHold(all(when, matches(fact("path"), exactly(path))));
  return ["", ...assumptions.disk.folders()]
    .map((folder) => `${folder}/`)
    .find((folder) => prover.languages.has(paths, folder + name) && isWanted(folder) && holds(folder + name));
}

/** States that a rule takes no real folder, by how its paths start if they start alike. */
export function assumeNoFolder(prover: Prover, assumptions: Assumptions, when: Condition): void {
  const lead = fromBytes(pathLead(when));
  const covers = all(SLASHLESS_FOLDER, when);
  if (lead.length < 2) {
    assumptions.state({ code: "folders-have-slash", covers });
    return;
  }
  const isWhole = prover.languages.has(possiblePaths(prover, when), lead) && !lead.endsWith("/");
  assumptions.state({ code: "no-such-folder", subject: isWhole ? lead : `${lead}*`, covers });
}
