import type { Assumptions } from "../assumptions.js";
import {
  all,
  allOf,
  any,
  conjuncts,
  isNever,
  matches,
  not,
  type Condition,
  onDisk,
  type DiskTest,
  type Test,
} from "../condition.js";
import { isRefusal, rewriteOf, type Host, type Step } from "../flow.js";
import { isAnyFact, isNegated, stepReads, stepsRead, testsOf } from "../inspect.js";
import { capture, choice, constantOf, fact, isFact, leadingLiteral, text } from "../text.js";
import { transformCondition } from "../transform.js";
import { alternatives, ANYTHING, literal, repeat, sequence, START } from "../../regex/build-pattern.js";
import { forSegment } from "../../regex/for-segment.js";
import { matchPattern } from "../../regex/match-pattern.js";
import { toBytes } from "../../regex/bytes.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Prover } from "../prove/prover.js";
import { isAliased } from "../reduce/disk-paths.js";
import {
  isNameTest,
  isPlainFromUrl,
  namesInPath,
  rulesTakeNames,
  sparesScripts,
  type NameTest,
} from "../reduce/file-by-url.js";
import type { Pass } from "./pass.js";
import { findsResult, keptHead } from "./result-paths.js";

/** A folder that appears on any site once it asks for a certificate. */
const FOLDER_TO_COME = "/.well-known";
const MOST_FOLDERS = 3;
const ORDINARY_NAMES = ["", "zz", "zz-zz", "0"];
const DOCUMENTS = ["html", "php", "txt", "xml", "json", "csv", "pdf", "zip", "jpg", "png", "css", "js"];

/** What is added to a file's name for a smaller copy of it. */
const VARIANT = /^\.(?:gz|br|zst|webp|avif)$/;

const takes = ({ pattern }: NameTest, name: string): boolean =>
  matchPattern(pattern, toBytes(name)) !== "no-match";

const isAbsence = (part: Condition, test: DiskTest): boolean =>
  part.kind === "not" &&
  part.test.kind === "onDisk" &&
  part.test.test === test &&
  isFact(part.test.filePath, "diskFile");

const isFolderTest = (part: Condition): boolean => isAbsence(part, "folder");

/** `%{REQUEST_FILENAME}.php -f` asks whether the rule's result is there. Where the two differ, Apache fails. */
function testingResult(step: Step, assumptions: Assumptions): Step {
  const rewrite = rewriteOf(step);
  const when = transformCondition(step.when, {
    test: (test) => {
      if (test.kind !== "onDisk" || !isFact(test.filePath.slice(0, 1), "diskFile")) return undefined;
      const ending = constantOf(test.filePath.slice(1));
      // Something can be found below the file only if that is a folder, and then it is the whole path.
      if (ending?.startsWith("/"))
        return { ...test, filePath: text(fact("documentRoot"), fact("path"), ending) };
      if (ending !== undefined && VARIANT.test(ending) && !isNegated(step.when, test)) {
        assumptions.state({ code: "no-path-info", covers: step.when });
        return { ...test, filePath: text(fact("documentRoot"), fact("path"), ending) };
      }
      if (!rewrite || !keptHead(rewrite, step.when) || isNegated(step.when, test)) return undefined;
      if (ending !== leadingLiteral(rewrite.path.slice(-1))) return undefined;
      assumptions.state({ code: "no-path-info", covers: step.when });
      return { ...test, filePath: text(fact("documentRoot"), rewrite.path) };
    },
  });
  return when === step.when ? step : { ...step, when };
}

/** Once `page.php` is found, it remains to ask whether `page` is a folder only on a site that has both. */
function withoutFolderTest(step: Step, assumptions: Assumptions): Step {
  const rewrite = rewriteOf(step);
  if (!rewrite || !findsResult(step, rewrite) || !isFact(keptHead(rewrite, step.when) ?? [], "path"))
    return step;
  const parts = conjuncts(step.when);
  const ending = leadingLiteral(rewrite.path.slice(-1));
  const { disk } = assumptions;
  if (!parts.some(isFolderTest) || disk.folders().some((folder) => disk.kindAt(folder + ending))) return step;
  const when = allOf(parts.filter((part) => !isFolderTest(part)));
  assumptions.state({ code: "no-such-folder", subject: `a ${ending} file beside it`, covers: when });
  return { ...step, when };
}

/** Whether the site may well serve names like these by a rule, from folders that are not on disk. */
function servesSuchNames(prover: Prover, host: Host, test: NameTest): boolean {
  if (!rulesTakeNames(prover, host, test)) return false;
  const named = all(namesInPath(test, "last"), matches(fact("path"), regex("^/.*/zz\\.\\w+$")));
  const rewrites = host.steps.filter((step) => rewriteOf(step) && prover.canHold(all(step.when, named)));
  const ordinary = matches(fact("path"), regex("/zz(?:\\.zz)?$"));
  const isDocument = DOCUMENTS.some((ending) => takes(test, `zz.${ending}`));
  return rewrites.some(
    ({ when }) =>
      !prover.canHold(all(when, matches(fact("path"), regex("^/zz/zz$")))) &&
      (isDocument || !prover.canHold(all(when, ordinary))),
  );
}

/** The name in any segment of the path, other than those of the real folders that have such a name. */
function inAnySegment(test: NameTest, folders: readonly string[]): Condition | undefined {
  const alike = folders.filter((folder) => takes(test, folder.replace(/.*\//, "")));
  const isNested = alike.some((outer) => alike.some((inner) => inner.startsWith(`${outer}/`)));
  if (alike.length > MOST_FOLDERS || isNested) return undefined;
  const anywhere = namesInPath(test, "any");
  if (alike.length === 0) return anywhere;
  const top = sequence(START, alternatives(alike.map((folder) => literal(folder))));
  const below = sequence(
    top,
    repeat(sequence(literal("/"), ANYTHING), 0, 1),
    forSegment(test.pattern, "any"),
  );
  return any(
    all(anywhere, not(matches(fact("path"), sequence(top, literal("/"))))),
    matches(fact("path"), below),
  );
}

/** Whichever segment Apache takes for the file's name, a refusal of the name in any segment refuses no less. */
function refusingByUrl(prover: Prover, host: Host, step: Step, assumptions: Assumptions): Step {
  const when = transformCondition(step.when, {
    test(test) {
      if (!isNameTest(test) || isNegated(step.when, test) || isPlainFromUrl(prover, host, step, test))
        return undefined;
      if (ORDINARY_NAMES.some((name) => takes(test, name)) || servesSuchNames(prover, host, test))
        return undefined;
      const byUrl = inAnySegment(test, [...new Set([...assumptions.disk.folders(), FOLDER_TO_COME])]);
      if (byUrl)
        assumptions.state({
          code: "no-refused-name",
          covers: all(byUrl, matches(fact("path"), regex("^/.*/"))),
        });
      return byUrl;
    },
  });
  return when === step.when ? step : { ...step, when };
}

const IN_REAL_FOLDER = onDisk(
  "folder",
  text(
    fact("documentRoot"),
    choice("parent", [
      { when: matches(fact("path"), regex("^(.*)/[^/]*$"), "parent"), value: capture("parent", 1) },
    ]),
  ),
);

/** In a real folder the file is the whole path. Anywhere else a refusal loses its exception, and so refuses no less. */
function exceptingInRealFolders(prover: Prover, host: Host, step: Step, assumptions: Assumptions): Step {
  const byUrl = (test: Test): Condition | undefined => {
    if (isNameTest(test))
      return sparesScripts(prover, host, test) && !isPlainFromUrl(prover, host, step, test)
        ? namesInPath(test, "last")
        : undefined;
    return test.kind === "matches" &&
      isFact(test.subject, "diskFile") &&
      prover.implies(step.when, matches(fact("path"), regex("\\.\\w+$")))
      ? { ...test, subject: text(fact("documentRoot"), fact("path")) }
      : undefined;
  };
  const when = transformCondition(step.when, {
    test(test) {
      const exception = isNegated(step.when, test) ? byUrl(test) : undefined;
      if (exception) assumptions.state({ code: "no-path-info", covers: step.when });
      return exception && all(exception, IN_REAL_FOLDER);
    },
  });
  return when === step.when ? step : { ...step, when };
}

/** Only a folder's name on disk can end in a slash. */
function withoutSlashTest(prover: Prover, step: Step): Step {
  const parts = conjuncts(step.when);
  const isIdle = (part: Condition): boolean =>
    part.kind === "not" &&
    part.test.kind === "matches" &&
    prover.implies(part.test, matches(fact("diskFile"), regex("/$")));
  return parts.some(isFolderTest) && parts.some(isIdle)
    ? { ...step, when: allOf(parts.filter((part) => !isIdle(part))) }
    : step;
}

/** An exception for a few missing files by name, such as `!robots\.txt`, which then get a plain 404. */
function exceptingByUrl(prover: Prover, step: Step, assumptions: Assumptions): Step {
  const parts = conjuncts(step.when);
  if (!parts.some(isFolderTest) || !parts.some((part) => isAbsence(part, "file"))) return step;
  const named = (source: string): Condition => matches(fact("diskFile"), regex(source));
  const byUrl = parts.map((part) => {
    if (part.kind !== "not" || part.test.kind !== "matches" || !isFact(part.test.subject, "diskFile"))
      return part;
    const { test } = part;
    if (!prover.implies(test, named("\\.\\w")) || prover.canHold(all(test, named("^/(?:zz/)*zz\\.\\w+$"))))
      return part;
    const excepted = { ...test, subject: text(fact("documentRoot"), fact("path")) };
    assumptions.state({ code: "no-refused-name", covers: excepted });
    return not(excepted);
  });
  return byUrl.some((part, at) => part !== parts[at]) ? { ...step, when: allOf(byUrl) } : step;
}

/** A variable that only chooses a header may as well go by the last segment. */
function markingByUrl(prover: Prover, host: Host, step: Step, assumptions: Assumptions): Step {
  const isRead = (name: string): boolean =>
    stepsRead(host, (part) => part.kind === "variable" && part.name === name);
  const tests = testsOf(step.when).filter(isNameTest);
  if (
    tests.every((test) => isPlainFromUrl(prover, host, step, test)) ||
    !tests.every((test) => sparesScripts(prover, host, test) && !test.binds) ||
    step.actions.some((action) => action.kind !== "set" || isRead(action.name))
  )
    return step;
  const when = namesInPath(step.when, "last");
  assumptions.state({ code: "no-path-info", covers: when });
  return { ...step, when };
}

/** Puts tests of the file in terms of the URL, so that no target has to walk the folders to find it. */
export const findFilesByUrl: Pass = (host, prover) => {
  const { assumptions } = host;
  if (!assumptions) return host;
  const aliased = isAliased(host);
  const steps = host.steps.map((step) => {
    if (!stepReads(step, isAnyFact("fileName", "diskFile"))) return step;
    const isInRoot = isNever(aliased) || !prover.canHold(all(step.when, aliased));
    if (isRefusal(step)) {
      const refusing = refusingByUrl(prover, host, step, assumptions);
      return isInRoot ? exceptingInRealFolders(prover, host, refusing, assumptions) : refusing;
    }
    if (!isInRoot) return step;
    const tested = testingResult(step, assumptions);
    if (!rewriteOf(step)) return markingByUrl(prover, host, tested, assumptions);
    return withoutFolderTest(
      exceptingByUrl(prover, withoutSlashTest(prover, tested), assumptions),
      assumptions,
    );
  });
  return { ...host, steps };
};
