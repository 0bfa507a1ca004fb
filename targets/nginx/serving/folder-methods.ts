import {
  all,
  allOf,
  ALWAYS,
  anyOf,
  asOnePattern,
  fitsOnePattern,
  mayTakePageAlone,
  conjuncts,
  END,
  exactly,
  fact,
  isFact,
  isTerminal,
  literal,
  matches,
  not,
  onDisk,
  onDiskAt,
  printPcre,
  readByCondition,
  regex,
  rewriteOf,
  SAME_QUERY,
  sequence,
  testsOnly,
  text,
  wholeFolderOf,
  type Case,
  type Condition,
  type Host,
  type Setting,
  type Step,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { START_AGAIN } from "../rules/internal-locations.js";
import { $, block, directive, group, oneLine, pattern, read, value, type Node } from "../tree/tree.js";

/* NGINX looks for an index page only on GET, HEAD and POST. Apache does so for every method. */

const IS_FOLDER = matches(fact("path"), regex("/$"));

/** Each case's condition, once the cases before it have failed. */
const exclusive = <Value>(setting: Setting<Value>): Setting<Value> =>
  setting.map((entry, at) => ({
    ...entry,
    when: all(entry.when, allOf(setting.slice(0, at).map(({ when }) => not(when)))),
  }));

const SAME_FOR_INDEX = ["query", "method", "scheme", "hostName", "port", "clientAddress", "requestLine"];
/** One case for each list of names. */
function byList(cases: Setting<readonly string[]>): Setting<readonly string[]> {
  const lists = new Map(cases.map(({ value: names }) => [names.join("\n"), names]));
  return [...lists].map(([key, names]) => ({
    when: anyOf(cases.filter((entry) => entry.value.join("\n") === key).map(({ when }) => when)),
    value: names,
  }));
}

const IS_OTHER_METHOD = not(matches(fact("method"), regex("^(?:GET|HEAD|POST)$")));

const endsIn = (name: string): Condition =>
  matches(fact("path"), sequence(literal(name.startsWith("/") ? name : `/${name}`), END));

/** Whether no rule has anything to say about a page of this name. */
const isIdle = ({ host, prover }: Builder, name: string): boolean =>
  !host.steps.some((step) => prover.canHold(all(step.when, endsIn(name))));

/** Whether a rule that let a folder pass may yet take its index script, which is assumed to be there. */
function mayTake({ prover }: Builder, step: Step, name: string): boolean {
  const readsPlace = readByCondition(step.when).some(
    (part) => part.kind !== "requestHeader" && !(part.kind === "fact" && SAME_FOR_INDEX.includes(part.name)),
  );
  const goesByFolder =
    testsOnly(step.when, "path") && [step.when, not(step.when)].some((when) => wholeFolderOf(prover, when));
  if ((!readsPlace || goesByFolder) && isTerminal(step)) return false;
  const isOwnFile = (test: Condition): boolean =>
    test.kind === "onDisk" &&
    (test.test === "file" || test.test === "exists") &&
    isFact(test.filePath, "diskFile");
  if (conjuncts(step.when).some((part) => isOwnFile(not(part)))) return false;
  return prover.canHold(all(step.when, endsIn(name), matches(fact("fileName"), exactly(name))));
}

function isScript({ host, prover }: Builder, name: string): boolean {
  const scripts = anyOf(
    host.serving.handler.flatMap(({ when, value }) => (value.kind === "php" ? [when] : [])),
  );
  return prover.canHold(
    all(scripts, endsIn(name), matches(fact("fileName"), exactly(name.replace(/.*\//, "")))),
  );
}

function indexSteps(builder: Builder, guard: Condition, needsNoRules: (name: string) => boolean): Step[] {
  const { host, prover } = builder;
  const folder = onDiskAt(prover, host, fact("path"), IS_FOLDER);
  return byList(exclusive(host.serving.index)).flatMap(({ when, value: names }) =>
    names.slice(0, names.findLastIndex((name) => isScript(builder, name)) + 1).map((name): Step => {
      const isElsewhere = name.startsWith("/");
      const exists = isElsewhere ? onDisk("folder", folder) : onDisk("file", text(folder, name));
      const path = isElsewhere ? text(name) : text(fact("path"), name);
      return {
        when: all(prover.simplify(all(IS_FOLDER, when, guard)), exists),
        actions: [
          {
            kind: "rewrite",
            path,
            query: SAME_QUERY,
            then: needsNoRules(name) ? "serve" : "lookup",
          },
        ],
      };
    }),
  );
}

/** Whether the config has a use of its own for 405, so that NGINX's cannot be told from it. */
export const uses405 = ({ steps, response }: Host): boolean =>
  response.errorPages.some(({ status }) => status === 405) ||
  steps.some(({ actions }) => actions.some((action) => action.kind === "refuse" && action.status === 405));

const reason = "OPTIONS, PUT and the like also reach a folder's index script.";

/** Whether a rule that ends the pass goes by the path alone, and takes this page only where it took its folder. */
function tookFolderFirst({ prover }: Builder, step: Step, name: string): boolean {
  if (!isTerminal(step) || !testsOnly(step.when, "path") || !fitsOnePattern(step.when)) return false;
  return !mayTakePageAlone(prover, asOnePattern(prover, step.when), [name]);
}

/** For a host that `uses405`: steps for the end of a pass. */
export function folderMethodSteps(builder: Builder, rules: readonly Step[], goesStraight: boolean): Step[] {
  const taken = exclusive(builder.host.serving.handler).filter(({ value }) => value.kind !== "file");
  const isServed = allOf(taken.map(({ when }) => not(when)));
  const isSpared = (name: string): boolean =>
    goesStraight &&
    builder.host.assumptions !== undefined &&
    !name.includes("/") &&
    rules.every((step) => !mayTake(builder, step, name) || tookFolderFirst(builder, step, name));
  return indexSteps(builder, all(IS_OTHER_METHOD, isServed), isSpared).map((step) => ({ ...step, reason }));
}

const onOneLine = (node: Node): Node =>
  node.kind === "group" ? { ...node, nodes: node.nodes.map(onOneLine) } : { ...node, inline: true };

/** The one index script of all folders, unless the disk shows a folder where a page comes before it. */
function soleIndexScript(builder: Builder): string | undefined {
  const { assumptions, serving } = builder.host;
  const lists = serving.index.map((entry) => entry.value);
  const [script, ...others] = new Set(lists.flat().filter((name) => isScript(builder, name)));
  if (!assumptions || !script || script.includes("/") || others.length > 0) return undefined;
  if (!lists.every((names) => names.includes(script))) return undefined;
  const { disk } = assumptions;
  const earlier = lists.flatMap((names) => names.slice(0, names.indexOf(script)));
  const hidesIt = (folder: string): boolean =>
    disk.kindAt(`${folder}/${script}`) === "file" &&
    earlier.some((name) => disk.kindAt(`${folder}/${name}`) === "file");
  return ["", ...disk.folders()].some(hidesIt) ? undefined : script;
}

/** Where folders differ in their index pages: the first script of each list, unless the disk shows a folder without it. */
function scriptsByFolder(builder: Builder): Setting<string> | undefined {
  const { prover, host } = builder;
  const disk = host.assumptions?.disk;
  if (!disk) return undefined;
  const cases: Case<string>[] = [];
  for (const { when: listed, value: names } of byList(exclusive(host.serving.index))) {
    const script = names.find((name) => isScript(builder, name));
    if (script === undefined) continue;
    const when = prover.simplify(all(IS_FOLDER, listed));
    if (names.some((name) => !/^[\w.-]+$/.test(name)) || !testsOnly(when, "path") || !fitsOnePattern(when))
      return undefined;
    const hasAnother = (folder: string): boolean => {
      const has = (name: string): boolean => disk.kindAt(`${folder}/${name}`) === "file";
      return (
        names.some((name) => has(name) && isScript(builder, name)) &&
        names.find(has) !== script &&
        prover.canHold(all(when, matches(fact("path"), exactly(`${folder}/`))))
      );
    };
    if (["", ...disk.folders()].some(hasAnother)) return undefined;
    cases.push({ when, value: script });
  }
  return cases;
}

/**
 * For any other host: takes up NGINX's refusal, which costs other requests nothing. `mayRepeat` says that a file's
 * request can be started again, to be refused for good.
 */
export function catchFolderMethods(
  builder: Builder,
  rules: readonly Step[],
  build: (steps: readonly Step[]) => Node[],
  goesStraight: boolean,
  mayRepeat: boolean,
): Node[] {
  const steps = indexSteps(builder, ALWAYS, (name) => goesStraight && isIdle(builder, name));
  if (steps.length === 0) return [];
  const refuse = directive("return", "405");
  // NGINX refuses these before any rule has seen them.
  const ifMethod = (operator: string, then: Node): Node =>
    oneLine(["if", read("request_method"), operator, pattern("TRACE|CONNECT")], [then]);
  const script = soleIndexScript(builder);
  const isStraight =
    script !== undefined && goesStraight && !rules.some((step) => mayTake(builder, step, script));
  const needsRules = steps.some((step) => rewriteOf(step)?.then === "lookup");
  const byFolder = script === undefined && needsRules && mayRepeat ? scriptsByFolder(builder) : undefined;
  let body: Node[];
  if (script !== undefined && (isStraight || mayRepeat)) {
    const covers = all(IS_OTHER_METHOD, IS_FOLDER);
    builder.host.assumptions?.state({ code: "index-script", subject: script, covers });
    const addName = (flag: string): Node =>
      directive("rewrite", pattern("/$"), value($("uri"), script), flag);
    body = isStraight
      ? [ifMethod("!~", addName("last")), refuse]
      : [ifMethod("~", refuse), addName("break"), START_AGAIN];
  } else if (byFolder) {
    const addNames = byFolder.map(({ when, value: name }) => {
      const covers = all(IS_OTHER_METHOD, when);
      builder.host.assumptions?.state({ code: "index-script", subject: name, covers });
      const folders = printPcre(asOnePattern(builder.prover, when)).source;
      return directive("rewrite", pattern(folders), value($("uri"), name), "break");
    });
    body = [ifMethod("~", refuse), ...addNames, START_AGAIN];
  } else body = [ifMethod("~", refuse), ...build(steps).map(onOneLine), refuse];
  const name = `@${builder.fresh("index_script")}`;
  builder.helpers.push(group([block(["location", name], body)], { reason }));
  return [directive("error_page", "405", "=", name)];
}
