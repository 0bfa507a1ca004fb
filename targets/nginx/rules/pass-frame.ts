import {
  aliasedPrograms,
  canBeUntidy,
  fileByUrl,
  fixedPrefix,
  hasFact,
  isAliased,
  isNever,
  printPcre,
  readByStep,
  readByText,
  rewriteOf,
  scriptAndPathInfo,
  testsOf,
  type Part,
  type Step,
} from "../../../src/built-in.js";
import { INTERNAL, type Builder } from "../tree/builder.js";
import { buildConditional } from "./conditions.js";
import { nextPassLocation, type PassMarks } from "./internal-locations.js";
import { LINE_BREAK } from "./line-breaks.js";
import { literalRegex } from "../tree/regexes.js";
import {
  $,
  directive,
  group,
  hasDirective,
  isRead,
  oneLine,
  pattern,
  read,
  set,
  value,
  type Directive,
  type Node,
} from "../tree/tree.js";
import { amongSteps, buildValue } from "./values.js";

/* What goes before and after the steps, to give them what Apache's own passes would. */

/** How far below the deepest folder with rules the walk looks. */
const WALK_DEPTH = 4;

export function passMarks(reads: readonly Part[]): PassMarks {
  return { rewritten: hasFact(reads, "redirectStatus"), lookup: hasFact(reads, "lookup") };
}

function walk(builder: Builder, steps: readonly Step[]): Node {
  const { host } = builder;
  const depthOf = (step: Step): number =>
    Math.max(
      0,
      ...testsOf(step.when).map((test) =>
        test.kind === "matches" ? fixedPrefix(test.pattern).split("/").length - 2 : 0,
      ),
    );
  const walking = steps.filter((step) =>
    hasFact(readByStep(step), "file", "fileName", "pathInfo", "diskFile"),
  );
  const depth = Math.min(
    12,
    WALK_DEPTH + walking.reduce((deepest, step) => Math.max(deepest, depthOf(step)), 0),
  );
  const levels = Array.from({ length: depth }, (_, at) => `level_${depth - at}`);
  const prefixes = `^${levels.map((level) => `(?<${level}>`).join("")}/[^/]*)${"(?:/[^/]*)?)".repeat(depth - 1)}`;
  const script = printPcre(scriptAndPathInfo(host), {
    nameOf: (index) => (index === 1 ? "file" : undefined),
  });
  const nodes: Node[] = [
    oneLine(["if", read("uri"), "~", pattern(prefixes)], [set("file", read("uri"))]),
    oneLine(["if", read("uri"), "~", pattern(script.source)], []),
    ...levels.map((level) =>
      oneLine(["if", "!-d", value($("document_root"), $(level))], [set("file", read(level))]),
    ),
  ];
  const use = amongSteps();
  if (!isNever(isAliased(host))) {
    nodes.push(
      ...buildConditional(
        builder,
        isAliased(host),
        [],
        [set("file", buildValue(builder, fileByUrl(host), use))],
        use,
      ),
    );
  }
  for (const { when, value: found } of aliasedPrograms(builder.prover, host)) {
    const inner = amongSteps();
    const take = set("file", buildValue(builder, found.name, inner));
    nodes.push(...buildConditional(builder, when, readByText(found.name), [take], inner));
  }
  if (walking.some((step) => hasFact(readByStep(step), "pathInfo"))) {
    nodes.push(
      set("tested", value($("file"), "\n", $("uri"))),
      oneLine(["if", read("tested"), "~", pattern("^(.*)\\n\\1(?<path_info>.*)")], []),
    );
  }
  return group(nodes, {
    reason: "For Apache the file is the path up to its first segment that is not a folder.",
  });
}

/** Answers 400 for a path that any of these regexes matches. */
export const refusePaths = (sources: readonly string[]): Node =>
  group([oneLine(["if", read("uri"), "~", pattern(sources.join("|"))], [directive("return", "400")])], {
    reason: "Such a path could slip past the patterns below.",
  });

export function passOpening(
  builder: Builder,
  steps: readonly Step[],
  built: readonly Node[],
  marks: PassMarks,
  walks: boolean,
): Node[] {
  const nodes: Node[] = [];
  const refused: string[] = [];
  const usesPath = ({ words }: Directive): boolean =>
    words[0] === "rewrite" || words.some((word) => isRead(word, "uri"));
  if (walks || hasDirective(built, usesPath) || hasDirective(builder.http, usesPath))
    refused.push(LINE_BREAK);
  const isUntidy = (step: Step): boolean => {
    const rewrite = rewriteOf(step);
    return (
      rewrite !== undefined &&
      rewrite.then !== "serve" &&
      canBeUntidy(builder.prover, rewrite.path, step.when)
    );
  };
  const tidies = steps.some(isUntidy);
  if (tidies) {
    const again = nextPassLocation(builder, "restart", marks);
    const untidy = pattern("^(.*?)/(?:/|\\.(?:/|$)|[^/]+/\\.\\.(?:/|$))(.*)");
    const reason = "NGINX does not resolve // and .. in a rewritten path.";
    nodes.push(group([directive("rewrite", untidy, value(again, $("1"), "/", $("2")), "last")], { reason }));
    refused.push("^/\\.\\.(?:/|$)");
  }
  const handsOver = hasDirective(
    builder.helpers,
    ({ words }) =>
      words[0] === "location" && typeof words[2] === "string" && !/again|lookup|resume/.test(words[2]),
  );
  if (handsOver) refused.push(`^${literalRegex(INTERNAL)}`);
  // In a large tree the server block has made the other tests.
  if (builder.server ? tidies : refused.length > 0) nodes.push(refusePaths(refused));
  return walks ? [...nodes, walk(builder, steps)] : nodes;
}

export function passClosing({ host }: Builder, marks: PassMarks): Node[] {
  if (!marks.lookup) return [];
  const mark = [set("index_lookup", value("1"))];
  const hasFallback = host.serving.fallback.some((entry) => entry.value?.then === "lookup");
  const tests = [
    [read("uri"), "~", pattern("/$")],
    ...(hasFallback ? [["!-e", read("request_filename")]] : []),
  ];
  const reason = "The rules run again for an index page, but Apache then skips those that redirect.";
  return [
    group(
      tests.map((words) => oneLine(["if", ...words], mark)),
      { reason },
    ),
  ];
}
