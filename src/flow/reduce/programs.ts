import { all, allOf, ALWAYS, conjuncts, matches, not, type Case, type Condition } from "../condition.js";
import type { Handler, Host } from "../flow.js";
import { testsOf } from "../inspect.js";
import { isProgram } from "../programs.js";
import { capture, choice, constantOf, fact, isFact, leadingLiteral, text, type Text } from "../text.js";
import { transformText } from "../transform.js";
import { END, literal, sequence, START } from "../../regex/build-pattern.js";
import { anyPattern } from "../../regex/combine-patterns.js";
import { forSegment } from "../../regex/for-segment.js";
import { fixedPrefix, patternKey } from "../../regex/inspect-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import type { Prover } from "../prove/prover.js";
import { isNameTest, namesInPath, requiredNames, withoutEnd } from "./file-by-url.js";

/*
 * fcgiwrap runs the file that it is given. Its own search of the path would run any executable on the way,
 * so the server has to find where the program's name ends and its path info begins.
 */

/** How far below its folder a program without a telling name is looked for, when path info follows it. */
const DEPTH = 3;
const MATCH = "program";

export interface Candidate {
  /** The program's URL path. */
  readonly name: Text;
  readonly file: Text;
  readonly pathInfo: Text;
}

/** The first candidate that is a file is the program. Their captures come from `split`. */
export interface ProgramSearch {
  readonly split: Condition;
  readonly candidates: readonly Candidate[];
}

const groupOf = (index: number, body: Pattern): Pattern => ({ kind: "group", index, body });
const captures = (from: number, to: number): Text =>
  text(...Array.from({ length: to - from + 1 }, (_, at) => capture(MATCH, from + at)));
const unslashed = (path: string): string => path.replace(/\/$/, "");
const pathPatterns = (when: Condition): Pattern[] =>
  conjuncts(when).flatMap((part) =>
    part.kind === "matches" && isFact(part.subject, "path") ? [part.pattern] : [],
  );

/** A URL folder and the place on disk that it stands for, if the alias is that simple. Neither has its slash. */
function mountOf(alias: Case<Text> | undefined): { url: string; disk: Text } | undefined {
  if (!alias) return { url: "", disk: fact("documentRoot") };
  const [start, rest] = alias.value;
  if (alias.value.length !== 2 || start?.kind !== "literal" || rest?.kind !== "capture") return undefined;
  for (const pattern of pathPatterns(alias.when)) {
    const url = fixedPrefix(pattern);
    const plain = sequence(START, literal(url), regex(url.endsWith("/") ? "(.*)" : "(/.*)?"));
    const isPlain = [plain, sequence(plain, END)].map(patternKey).includes(patternKey(pattern));
    if (isPlain && url.endsWith("/") === start.text.endsWith("/"))
      return { url: unslashed(url), disk: text(unslashed(start.text)) };
  }
  return undefined;
}

/** The deepest URL folder, without its slash, that holds every such request. */
const folderOf = (when: Condition, least: string): string =>
  pathPatterns(when)
    .map((pattern) => fixedPrefix(pattern).replace(/\/[^/]*$/, ""))
    .reduce((deepest, folder) => (folder.startsWith(`${deepest}/`) ? folder : deepest), least);

/** An alias with a pattern may begin with the program's own name: `/usr/lib/backend/$1`. */
function namedByAlias({ when, value }: Case<Text>): Candidate[] {
  const file = leadingLiteral(value);
  if (file.length < 2 || value[0]?.kind !== "literal") return [];
  const pathInfo = text(file.endsWith("/") ? "/" : "", value.slice(1));
  return [{ name: text(folderOf(when, "")), file: text(unslashed(file)), pathInfo }];
}

/** How to find the program for requests that a handler takes `when`, under one alias or in the document root. */
export function searchProgram(when: Condition, alias: Case<Text> | undefined): ProgramSearch {
  const mount = mountOf(alias);
  const url = mount?.url ?? "";
  const names = requiredNames(when);
  const folder = folderOf(all(when, alias?.when ?? ALWAYS), url);
  const at = (below: Text, pathInfo: Text): Candidate => {
    const name = text(folder, below);
    const cases = [...(alias ? [alias] : []), { when: ALWAYS, value: text("/.none") }];
    const file = mount
      ? text(mount.disk, folder.slice(url.length), below)
      : transformText(choice("program_file", cases), {
          part: (part) => (isFact([part], "path") ? name : undefined),
        });
    return { name, file, pathInfo };
  };
  const splitBy = (...parts: Pattern[]): Condition =>
    matches(fact("path"), sequence(START, literal(folder), ...parts, END), MATCH);

  if (alias && constantOf(alias.value) !== undefined)
    return { split: ALWAYS, candidates: [{ name: fact("path"), file: alias.value, pathInfo: [] }] };
  if (names.length > 0) {
    const ending = withoutEnd(forSegment(anyPattern(names), "last"));
    const split = ending
      ? splitBy(groupOf(1, sequence(regex(".*?"), ending)), groupOf(2, regex("/.*|")))
      : splitBy(regex("(.*)()"));
    return { split, candidates: [at(captures(1, 1), captures(2, 2))] };
  }
  const last = DEPTH + 1;
  const split = splitBy(regex(`${"(/[^/]*|)".repeat(DEPTH)}(.*)`));
  const levels = Array.from({ length: last + 1 }, (_, level) =>
    at(captures(1, level), captures(level + 1, last)),
  );
  if (mount || !alias) return { split, candidates: levels.slice(Number(!alias && folder === "")) };
  return {
    split: all(alias.when, split),
    candidates: [...levels.slice(1).toReversed(), ...namedByAlias(alias)],
  };
}

/** Whether a script handler takes whole folders, and not only files with a script's name. */
export const takesFolders = (prover: Prover, when: Condition): boolean =>
  requiredNames(when).length === 0 &&
  prover.canHold(all(when, matches(fact("path"), regex("^(?!.*\\.ph).*/$"))));

/** The searches for a handler's requests, one for each alias that they can fall under. */
export function searchesFor(prover: Prover, { serving }: Host, when: Condition): Case<ProgramSearch>[] {
  return serving.alias.flatMap((entry, at) => {
    const earlier = serving.alias
      .slice(0, at)
      .filter((other) => prover.canHold(all(when, entry.when, other.when)));
    const own = all(entry.when, allOf(earlier.map((other) => not(other.when))));
    if (!prover.canHold(all(when, own))) return [];
    const alias = entry.value ? { ...entry, value: entry.value } : undefined;
    return [{ when: own, value: searchProgram(when, alias) }];
  });
}

/** The handlers that outrank a program's by a file's name, with their tests made on the `name` that was found. */
export function outranking(
  prover: Prover,
  { serving }: Host,
  stated: Condition,
  name: Text,
): Case<Handler>[] {
  if (requiredNames(stated).length > 0) {
    // The name of a program that may run must not open one that may not, by standing in its path info.
    const tests = conjuncts(stated).filter((part) => testsOf(part).some(isNameTest));
    return tests.length > 1
      ? [{ when: not(namesInPath(allOf(tests), "last", name)), value: { kind: "closed" } }]
      : [];
  }
  const place = serving.handler.findIndex(({ when }) => when === stated);
  return serving.handler
    .slice(0, place)
    .filter(({ value }) => value.kind === "closed" || (value.kind === "php" && !isProgram(value)))
    .filter(({ when }) => testsOf(when).some(isNameTest) && prover.canHold(all(when, stated)))
    .filter(({ value, origin }) => origin !== undefined || value.kind === "php")
    .map((entry) => {
      const open = conjuncts(entry.when).filter((part) => !prover.implies(stated, part));
      return { ...entry, when: namesInPath(allOf(open), "last", name) };
    });
}

/** What Apache's walk of the disk finds under the aliases whose every file is a program. The last that holds wins. */
export function aliasedPrograms(prover: Prover, host: Host): Case<Candidate>[] {
  return host.serving.handler
    .filter(({ when, value }) => isProgram(value) && requiredNames(when).length === 0)
    .flatMap(({ when }) => searchesFor(prover, host, when))
    .flatMap(({ when, value: { split, candidates } }) =>
      candidates.toReversed().map((value) => ({
        when: all(when, split, { kind: "onDisk", test: "file", filePath: value.file }),
        value,
      })),
    );
}
