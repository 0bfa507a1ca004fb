import {
  aliasedPrograms,
  fact,
  hasFact,
  isAliased,
  matches,
  not,
  readByText,
  scriptAndPathInfo,
  capture,
  type Condition,
  type Text,
} from "../../../src/built-in.js";
import type { Builder, Scope } from "../tree/builder.js";
import { at, block, directive, group, raw, value, type Node } from "../tree/tree.js";
import { guarded } from "./cases.js";
import { nativeText, OWN_FACTS } from "./native-terms.js";
import { buildPieces, setVariable } from "./values.js";

const DEPTH = 6;
const SEGMENT = "/[^/]*";

/** Group 1 is the path's first six segments, group 2 its first five, and so on. */
const STARTS = `(?s)^${"(".repeat(DEPTH)}${SEGMENT})${`(?:${SEGMENT})?)`.repeat(DEPTH - 1)}.*`;
/** Group 1 is what follows the first segment, group 2 what follows the second, and so on. */
const RESTS = `(?s)^${`${SEGMENT}(`.repeat(DEPTH)}/.*${")?".repeat(DEPTH)}$`;

function buildWalk(builder: Builder): Node[] {
  const { host, prover } = builder;
  const keepsRest = hasFact(builder.reads, "pathInfo");
  const file = builder.variableName(OWN_FACTS.file);
  const rest = keepsRest ? builder.variableName(OWN_FACTS.pathInfo) : undefined;
  const take = (matcher: string, start: string, after: string): Node[] => [
    directive("vars", matcher, file, value(at(start))),
    ...(rest ? [directive("vars", matcher, rest, value(at(after)))] : []),
  ];
  const split = (when: Condition, stem: string, start: Text, after: Text): Node => {
    const set = (name: string, to: Text, scope: Scope): Node =>
      setVariable(name, buildPieces(builder, nativeText(builder, to), scope));
    const body = (scope: Scope): Node[] => [
      set(file, start, scope),
      ...(rest ? [set(rest, after, scope)] : []),
    ];
    return guarded(builder, { when }, stem, body, readByText([...start, ...after]));
  };
  const levels = (): Node[] =>
    Array.from({ length: DEPTH }, (_, place) => {
      const [matcher, start] = [`@level_${DEPTH - place}`, `re.starts.${place + 1}`];
      return [
        directive(matcher, "not", "file", value(at(start), "/")),
        ...take(matcher, start, `re.rests.${DEPTH - place}`),
      ];
    }).flat();
  const isScript = matches(fact("path"), scriptAndPathInfo(host), "walk");
  return [
    directive("@starts", "path_regexp", "starts", raw(STARTS)),
    directive("vars", "@starts", file, value(at("re.starts.0"))),
    ...(rest
      ? [directive("@rests", "path_regexp", "rests", raw(RESTS)), directive("vars", "@rests", rest, "")]
      : []),
    split(isScript, "with_path_info", capture("walk", 1), capture("walk", 2)),
    guarded(builder, { when: not(isAliased(host)) }, "in_root", levels),
    ...aliasedPrograms(prover, host).map(({ when, value: found }) =>
      split(when, "program", found.name, found.pathInfo),
    ),
  ];
}

/** Finds Apache's file for the path as it now stands, on a site that needs to know it. */
export function walk(builder: Builder): Node[] {
  if (!builder.walks) return [];
  const name = builder.once("walk", () => {
    const snippet = `${builder.name}_find_file`;
    const { span } = builder;
    const reason = "For Apache the file is the path up to its first segment that is not a folder.";
    builder.snippets.push(
      group([block([`(${snippet})`], [block(["route"], buildWalk(builder))])], { reason }),
    );
    builder.span = span;
    return snippet;
  });
  return [directive("import", name)];
}
