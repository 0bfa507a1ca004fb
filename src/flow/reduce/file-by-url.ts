import { all, ALWAYS, anyOf, conjuncts, matches, type Condition, type Test } from "../condition.js";
import { isRefusal, isTerminal, type Host, type Step } from "../flow.js";
import { hasFact, isAnyFact, isNegated, readByStep, stepReads, testsOf } from "../inspect.js";
import { hasPrograms, isProgram } from "../programs.js";
import { capture, choice, fact, isFact, type Text } from "../text.js";
import { transformCondition, transformStep } from "../transform.js";
import { alternatives, ANYTHING, END, literal, sequence, START } from "../../regex/build-pattern.js";
import { anyPattern } from "../../regex/combine-patterns.js";
import { patternKey } from "../../regex/inspect-pattern.js";
import { fixedStrings } from "../../regex/fixed-strings.js";
import { regex } from "../../regex/pcre/parse-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import { forSegment } from "../../regex/for-segment.js";
import type { Prover } from "../prove/prover.js";

/*
 * Apache finds the file by walking the path on disk. Other servers have only the URL, where the file is the
 * last segment, or a script's name with path info after it. The two differ only below a folder that is missing.
 */

export type NameTest = Test & { kind: "matches" };

export const isNameTest = (test: Test): test is NameTest =>
  test.kind === "matches" && isFact(test.subject, "fileName");

const STOCK_SCRIPTS = patternKey(regex(".+\\.php$"));
const DOT_PHP = regex("\\.php$");
const SHORTEST = regex(".*?");
/** The stock pattern leaves out a file named just `.php`, which is not worth saying. */
const simplerScriptName = (pattern: Pattern): Pattern =>
  patternKey(pattern) === STOCK_SCRIPTS ? DOT_PHP : pattern;

/** Turns each test of the file's name into a test of the path's last segment, or of any segment. */
export const namesInPath = (
  condition: Condition,
  where: "last" | "any",
  path: Text = fact("path"),
): Condition =>
  transformCondition(condition, {
    test: (test) =>
      isNameTest(test)
        ? { ...test, subject: path, pattern: forSegment(simplerScriptName(test.pattern), where) }
        : undefined,
  });

export function withoutEnd(pattern: Pattern): Pattern | undefined {
  switch (pattern.kind) {
    case "anchor":
      return pattern.at === "end" ? sequence() : undefined;
    case "sequence": {
      const last = pattern.items.at(-1);
      const open = last && withoutEnd(last);
      return open && sequence(...pattern.items.slice(0, -1), open);
    }
    case "alternatives": {
      const options = pattern.options.flatMap((option) => withoutEnd(option) ?? []);
      return options.length === pattern.options.length ? alternatives(options) : undefined;
    }
    case "case": {
      const body = withoutEnd(pattern.body);
      return body && { ...pattern, body };
    }
    default:
      return undefined;
  }
}

/** Patterns of which the file's name must match one for the condition to hold. None if any name may do. */
export function requiredNames(when: Condition): Pattern[] {
  for (const part of conjuncts(when)) {
    const options = part.kind === "any" ? part.of : [part];
    const names = options.flatMap((option) =>
      option.kind === "matches" && isNameTest(option)
        ? [option.pattern]
        : option.kind === "all"
          ? requiredNames(option).slice(0, 1)
          : [],
    );
    if (names.length === options.length) return names;
  }
  return [];
}

/** Holds where a file of any name is a CGI program, so that only the disk tells where its path info begins. */
export const programsOfAnyName = ({ serving }: Host): Condition =>
  anyOf(
    serving.handler.flatMap(({ when, value }) =>
      isProgram(value) && requiredNames(when).length === 0 ? [when] : [],
    ),
  );

/** Matches the names of the host's scripts. */
export function scriptNames({ serving }: Host): Pattern {
  const tests = serving.handler.flatMap(({ when, value }) => (value.kind === "php" ? testsOf(when) : []));
  const names = tests.filter(isNameTest).map(({ pattern }) => simplerScriptName(pattern));
  return anyPattern([...new Map([DOT_PHP, ...names].map((name) => [patternKey(name), name])).values()]);
}

/** Matches a script's path with path info after it: group 1 is the script, group 2 the rest. */
export function scriptAndPathInfo(host: Host): Pattern {
  const ending = withoutEnd(forSegment(scriptNames(host), "last")) ?? literal(".php");
  return sequence(
    START,
    { kind: "group", index: 1, body: sequence(SHORTEST, ending) },
    { kind: "group", index: 2, body: sequence(literal("/"), ANYTHING) },
    END,
  );
}

/** The fact `file`, as far as the URL tells. */
export const fileByUrl = (host: Host): Text =>
  choice("file", [
    { when: matches(fact("path"), scriptAndPathInfo(host), "script"), value: capture("script", 1) },
    { when: ALWAYS, value: fact("path") },
  ]);

/** Whether the URL alone decides this test for every request that a site is likely to get. */
export function isPlainFromUrl(prover: Prover, host: Host, step: Step, test: NameTest): boolean {
  if (step.origin && hasPrograms(host) && prover.canHold(all(step.when, programsOfAnyName(host))))
    return false;
  // An exception to a refusal must not open a folder that is missing to whatever rewrites its paths.
  if (
    step.origin &&
    isNegated(step.when, test) &&
    host.steps.some((other) => isTerminal(other) && !isRefusal(other))
  )
    return false;
  const { pattern } = test;
  if (!step.origin || fixedStrings(pattern, 64)) return true;
  const names = prover.languages.and(prover.languages.matching(pattern).over, prover.shape("^[^/]*$"));
  if (prover.overlap(names, prover.shape("^[^.]*$"))) return false;
  return !rulesTakeNames(prover, host, test);
}

/** A rule written for such names may well serve them from folders that are not on disk. */
export function rulesTakeNames(prover: Prover, host: Host, { pattern }: NameTest): boolean {
  const deep = all(
    namesInPath(matches(fact("fileName"), pattern), "last"),
    matches(fact("path"), regex("^/.*/")),
  );
  const anywhere = matches(fact("path"), regex("^/zz/zz$"));
  return host.steps.some(
    (other) =>
      isTerminal(other) &&
      !isRefusal(other) &&
      prover.canHold(all(other.when, deep)) &&
      !prover.canHold(all(other.when, anywhere)),
  );
}

/** An `always` header goes on errors and redirects too, where a name without a dot may be a missing folder's. */
const headsMissingFolders = (prover: Prover, { response }: Host): boolean =>
  response.headers
    .flatMap(({ always, when }) => (always ? testsOf(when).filter(isNameTest) : []))
    .some(
      ({ pattern }) =>
        !fixedStrings(pattern, 64) &&
        prover.overlap(prover.languages.matching(pattern).over, prover.shape("^[^./]+$")),
    );

/** Whether an answer depends on where Apache's walk of the disk stops, beyond what the URL tells. */
export function needsWalk(prover: Prover, host: Host): boolean {
  if (headsMissingFolders(prover, host)) return true;
  const isOfFile = isAnyFact("file", "fileName", "pathInfo", "diskFile");
  return host.steps.some((step) => {
    if (!stepReads(step, isOfFile)) return false;
    const rest = transformStep(step, {
      test: (test) =>
        test.kind === "onDisk" && isFact(test.filePath, "diskFile") ? { ...test, filePath: [] } : undefined,
    });
    if (hasFact(readByStep(rest), "file", "pathInfo", "diskFile")) return true;
    return testsOf(step.when).some((test) => isNameTest(test) && !isPlainFromUrl(prover, host, step, test));
  });
}

/** Whether a condition can hold for no script, so that path info plays no part in it. */
export const sparesScripts = (prover: Prover, host: Host, when: Condition): boolean =>
  !prover.canHold(all(when, matches(fact("fileName"), scriptNames(host))));

/** Whether a step's tests of the file's name can be made on the URL without knowing where its path info begins. */
export function isLocatable(prover: Prover, host: Host, step: Step): boolean {
  return testsOf(step.when)
    .filter(isNameTest)
    .every((test) => {
      if (isNegated(step.when, test) || !isPlainFromUrl(prover, host, step, test)) return false;
      if (!step.origin || fixedStrings(test.pattern, 64)) return true;
      return (
        sparesScripts(prover, host, test) ||
        prover.implies(test, matches(fact("fileName"), regex("(?i)\\.ph(?:p\\d?|ar|tml)$")))
      );
    });
}

/** The step's condition. A refusal by a file's name is put as one by URL, where that refuses the same files. */
export const refusalByUrl = (prover: Prover, host: Host, step: Step): Condition =>
  isRefusal(step) && isLocatable(prover, host, step) && !sparesScripts(prover, host, step.when)
    ? namesInPath(step.when, "any")
    : step.when;
