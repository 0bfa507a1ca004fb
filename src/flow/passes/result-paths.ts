import { conjuncts, onDisk, not, ALWAYS, type Condition } from "../condition.js";
import type { Assumption, SiteDisk } from "../assumptions.js";
import { isTerminal, type Rewrite, type Step } from "../flow.js";
import { textKey } from "../keys.js";
import { constantOf, fact, isFact, leadingLiteral, text, type Text } from "../text.js";
import { fixedPrefix } from "../../regex/inspect-pattern.js";
import type { Language } from "../../regex/languages/languages.js";
import { isStart, itemsOf } from "../../regex/walk-pattern.js";
import { isPathTest } from "../prove/plain-paths.js";
import type { Prover } from "../prove/prover.js";
import { possibleValues } from "../prove/text-values.js";

/* What is known of the path that a rewrite leads to. */

/** Whether this text is always a beginning of the request's path, as `/$1` is after `^/(.*)\.htm$`. */
export function beginsPath(head: Text, when: Condition): boolean {
  if (isFact(head, "path")) return true;
  const [lead, part, ...more] = head;
  if (lead?.kind !== "literal" || part?.kind !== "capture" || more.length > 0) return false;
  return conjuncts(when).some((test) => {
    if (!isPathTest(test) || test.binds !== part.match) return false;
    const items = itemsOf(test.pattern.kind === "case" ? test.pattern.body : test.pattern);
    const at = items.findIndex((item) => item.kind === "group" && item.index === part.group);
    const before = items.slice(1, at);
    return (
      at > 0 &&
      isStart(items[0]) &&
      before.every(({ kind }) => kind === "bytes") &&
      fixedPrefix({ kind: "sequence", items: items.slice(0, at) }) === lead.text &&
      (test.pattern.kind !== "case" || !/[a-z]/i.test(lead.text))
    );
  });
}

/** The beginning of the request's path, if the result is that with another ending to its name. */
export function keptHead({ path }: Rewrite, when: Condition): Text | undefined {
  const head = path.slice(0, -1);
  return /^\.\w+$/.test(leadingLiteral(path.slice(-1))) && beginsPath(head, when) ? head : undefined;
}

/** The possible results. A rule that takes every path with some beginning has left none such to a later one. */
export function resultPaths(
  prover: Prover,
  step: Step,
  rewrite: Rewrite,
  earlier: readonly Step[],
): Language {
  const { languages } = prover;
  const head = keptHead(rewrite, step.when);
  if (!head) return possibleValues(prover, rewrite.path, step.when);
  const taken = earlier.flatMap((other) => {
    if (!isTerminal(other) || !isPathTest(other.when)) return [];
    const { under } = languages.matching(other.when.pattern);
    return prover.overlap(languages.concat(under, languages.everything), languages.not(under)) ? [] : [under];
  });
  const heads = languages.and(possibleValues(prover, head, step.when), languages.not(languages.union(taken)));
  return languages.concat(heads, possibleValues(prover, rewrite.path.slice(-1), step.when));
}

/** The script, if the result is a fixed one with path info. */
export function scriptOf(path: Text): string | undefined {
  const lead = leadingLiteral(path) + (isFact(path.slice(1, 2), "path") ? "/" : "");
  return /^.*?\.php(?=\/)/.exec(lead)?.[0];
}

const IS_FILE = onDisk("file", fact("diskFile"));

/** Whether the rule has itself tested that its result is a file. */
export const findsResult = ({ when }: Step, { path }: Rewrite): boolean =>
  conjuncts(when).some(
    (test) =>
      test.kind === "onDisk" &&
      test.test === "file" &&
      textKey(test.filePath) === textKey(text(fact("documentRoot"), path)),
  );

/** What stands on disk at the result, and the assumption that this rests on. */
export function resultOnDisk(
  disk: SiteDisk,
  step: Step,
  rewrite: Rewrite,
): { holds: Condition; assumption?: Assumption } {
  if (findsResult(step, rewrite)) return { holds: IS_FILE };
  const file = scriptOf(rewrite.path) ?? constantOf(rewrite.path);
  const covers = step.when;
  if (file !== undefined) {
    const kind = disk.kindAt(file);
    const showsPages = ["/index.php", "/index.html"].some((page) => disk.kindAt(page));
    if (kind ? kind === "file" : file.endsWith(".php") && !showsPages)
      return { holds: IS_FILE, assumption: { code: "target-exists", subject: file, covers } };
  }
  const ending = /\.\w+$/.exec(leadingLiteral(rewrite.path.slice(-1)))?.[0];
  if (!ending || disk.folders().some((folder) => folder.endsWith(ending))) return { holds: ALWAYS };
  const assumption = { code: "no-such-folder", subject: `*${ending}`, covers } as const;
  return { holds: not(onDisk("folder", fact("diskFile"))), assumption };
}
