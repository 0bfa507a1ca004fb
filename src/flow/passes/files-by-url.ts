import type { Assumptions } from "../assumptions.js";
import { all, allOf, conjuncts, isNever, matches, type Condition, type Test } from "../condition.js";
import { isRefusal, rewriteOf, type Host, type Step } from "../flow.js";
import { isAnyFact, isNegated, stepReads } from "../inspect.js";
import { constantOf, fact, isFact, leadingLiteral, text } from "../text.js";
import { transformCondition } from "../transform.js";
import { matchPattern } from "../../regex/match-pattern.js";
import { toBytes } from "../../regex/bytes.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Prover } from "../prove/prover.js";
import { isAliased } from "../reduce/disk-paths.js";
import { isNameTest, isPlainFromUrl, namesInPath, rulesTakeNames } from "../reduce/file-by-url.js";
import type { Pass } from "./pass.js";
import { findsResult, keptHead } from "./result-paths.js";

/** A folder that appears on any site once it asks for a certificate. */
const FOLDERS_TO_COME = ["/.well-known/acme-challenge"];
const ORDINARY_NAMES = ["zz", "zz-zz", "0"];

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
  const isFolderTest = (part: Condition): boolean =>
    part.kind === "not" &&
    part.test.kind === "onDisk" &&
    part.test.test === "folder" &&
    isFact(part.test.filePath, "diskFile");
  const parts = conjuncts(step.when);
  const ending = leadingLiteral(rewrite.path.slice(-1));
  const { disk } = assumptions;
  if (!parts.some(isFolderTest) || disk.folders().some((folder) => disk.kindAt(folder + ending))) return step;
  const when = allOf(parts.filter((part) => !isFolderTest(part)));
  assumptions.state({ code: "no-such-folder", subject: `a ${ending} file beside it`, covers: when });
  return { ...step, when };
}

/** Whichever segment Apache takes for the file's name, a refusal of the name in any segment refuses no less. */
function refusingByUrl(prover: Prover, host: Host, step: Step, assumptions: Assumptions): Step {
  const names = (): string[] =>
    [...assumptions.disk.folders(), ...FOLDERS_TO_COME].flatMap((folder) => folder.split("/").slice(1));
  const inAnySegment = (test: Test): Condition | undefined => {
    if (!isNameTest(test) || isNegated(step.when, test) || isPlainFromUrl(prover, host, step, test))
      return undefined;
    const takes = (name: string): boolean => matchPattern(test.pattern, toBytes(name)) !== "no-match";
    if (["", ...ORDINARY_NAMES, ...names()].some(takes) || rulesTakeNames(prover, host, test))
      return undefined;
    const byUrl = namesInPath(test, "any");
    assumptions.state({ code: "no-refused-name", covers: all(byUrl, matches(fact("path"), regex("^/.*/"))) });
    return byUrl;
  };
  const when = transformCondition(step.when, { test: inAnySegment });
  return when === step.when ? step : { ...step, when };
}

/** Puts tests of the file in terms of the URL, so that no target has to walk the folders to find it. */
export const findFilesByUrl: Pass = (host, prover) => {
  const { assumptions } = host;
  if (!assumptions) return host;
  const aliased = isAliased(host);
  const steps = host.steps.map((step) => {
    if (!stepReads(step, isAnyFact("fileName", "diskFile"))) return step;
    if (isRefusal(step)) return refusingByUrl(prover, host, step, assumptions);
    if (!rewriteOf(step) || (!isNever(aliased) && prover.canHold(all(step.when, aliased)))) return step;
    return withoutFolderTest(testingResult(step, assumptions), assumptions);
  });
  return { ...host, steps };
};
