import {
  all,
  allOf,
  ALWAYS,
  choice,
  fact,
  isProgram,
  isSet,
  matches,
  namesInPath,
  not,
  outranking,
  readByText,
  regex,
  requiredNames,
  searchProgram,
  testsOnly,
  text,
  type Candidate,
  type Condition,
  type Text,
} from "../../../src/built-in.js";
import { native, type Builder } from "../tree/builder.js";
import { buildConditional } from "../rules/conditions.js";
import type { Route } from "./route.js";
import { serveFolders } from "./script-folders.js";
import { STANDARD_PARAMETERS } from "./standard-parameters.js";
import {
  directive,
  directivesIn,
  group,
  oneLine,
  read,
  set,
  value,
  type Directive,
  type Node,
  type Word,
} from "../tree/tree.js";
import { afterSteps, amongSteps, buildValue } from "../rules/values.js";

const [NAME, FILE] = ["script_name", "script_file"];
export const PROGRAM_FILE: Word = read(FILE);

/** In a host with programs, PHP's locations fill the variables that the shared parameters read. */
export const nameScript = (file: Word): Node[] => [set(NAME, read("fastcgi_script_name")), set(FILE, file)];

const asText = (word: Word | undefined): Text =>
  typeof word === "object" && word.kind === "value"
    ? text(...word.pieces.map((piece) => (typeof piece === "string" ? piece : native(piece.variable))))
    : text(typeof word === "string" ? word : "");

/**
 * The scripts' parameters, with each name once. PHP takes the last of two values, but Perl, Python and C take the
 * first, so `fastcgi_params` cannot be included and then corrected.
 */
export function forPrograms(builder: Builder, parameters: readonly Node[]): Node[] {
  const nameOf = ({ words }: Directive): Word | undefined =>
    words[0] === "fastcgi_param" ? words[1] : undefined;
  const own: Readonly<Record<string, Word>> = { SCRIPT_NAME: read(NAME) };
  const standard = [...STANDARD_PARAMETERS, directive("fastcgi_param", "SERVER_PORT", read("server_port"))];
  const defaults = new Map(
    standard.map((node) => {
      const name = nameOf(node);
      const word = typeof name === "string" ? own[name] : undefined;
      return [name, word ? directive("fastcgi_param", name ?? "", word) : node];
    }),
  );
  const stated = new Set(directivesIn(parameters).map(nameOf));
  const once = (node: Node): Node => {
    if (node.kind === "group") return { ...node, nodes: node.nodes.map(once) };
    const [keyword, name, word, flag] = node.words;
    if (keyword === "include" && name === "fastcgi_params") {
      const rest = [...defaults].flatMap(([other, line]) => (stated.has(other) ? [] : [line]));
      // A program would take a request's Proxy header for the proxy that it should use.
      return group([...rest, directive("fastcgi_param", "HTTP_PROXY", value(""), "if_not_empty")]);
    }
    if (keyword !== "fastcgi_param" || typeof name !== "string") return node;
    if (name === "SCRIPT_FILENAME") return directive(keyword, name, PROGRAM_FILE);
    const otherwise = defaults.get(name)?.words[2];
    if (flag === undefined || otherwise === undefined) return node;
    const either = choice(`cgi_${name.toLowerCase()}`, [
      { when: isSet(asText(word)), value: asText(word) },
      { when: ALWAYS, value: asText(otherwise) },
    ]);
    return directive(keyword, name, buildValue(builder, either, afterSteps(builder)), flag);
  };
  return parameters.map(once);
}

/** The requests that a script's route leaves to a later program, whose path info may hold a script's name. */
export function leftToPrograms({ host, prover }: Builder, at: number): Condition {
  const cases = host.serving.handler;
  const own = cases[at];
  if (own?.value.kind !== "php" || requiredNames(own.when).length === 0) return ALWAYS;
  const later = cases.flatMap(({ when, value: handler }, place) => {
    if (place <= at || !isProgram(handler)) return [];
    const isShadowed = cases
      .slice(at, place)
      .some((other) => other.value.kind === "file" && prover.canHold(all(other.when, when)));
    if (isShadowed) return [];
    if (requiredNames(when).length === 0) return testsOnly(when, "path") ? [when] : [];
    if (isProgram(own.value)) return [];
    const beforeScript = all(namesInPath(when, "any"), not(namesInPath(when, "last")));
    return [all(beforeScript, not(matches(fact("path"), regex("^[^.]*\\.php/"))))];
  });
  return allOf(later.filter((when) => prover.canHold(all(when, namesInPath(own.when, "any")))).map(not));
}

/** Finds the program and its path info. `ifMissing` answers when there is none. */
export function findProgram(builder: Builder, route: Route, ifMissing: Node): Node[] {
  const { split, candidates } = searchProgram(route.stated, route.alias);
  const use = amongSteps();
  const reads = candidates.flatMap(({ name, file, pathInfo }) => readByText([...name, ...file, ...pathInfo]));
  const take = ({ name, file, pathInfo }: Candidate): Node[] =>
    Object.entries({ [NAME]: name, [FILE]: file, path_info: pathInfo }).map(([variable, source]) =>
      set(variable, buildValue(builder, source, use)),
    );
  const others = outranking(builder.prover, builder.host, route.stated, native(NAME))
    .toReversed()
    .flatMap(({ when, value: handler }) => {
      const answer =
        handler.kind === "php" ? directive("fastcgi_pass", handler.address) : directive("return", "403");
      return buildConditional(builder, when, [], [answer], amongSteps());
    });
  const [only] = candidates;
  if (only && candidates.length === 1) {
    const taking = buildConditional(builder, split, reads, take(only), use);
    return [set(FILE, value("")), ...taking, ifMissing, ...others];
  }
  const splitting = buildConditional(builder, split, reads, [], amongSteps());
  const tries = candidates.toReversed().flatMap((candidate, at) => {
    if (at === 0 && candidate.pathInfo.length === 0) return take(candidate);
    return [oneLine(["if", "-f", buildValue(builder, candidate.file, use)], take(candidate))];
  });
  const endsWhole = candidates.at(-1)?.pathInfo.length === 0;
  return [
    ...(endsWhole ? [] : [set(FILE, value(""))]),
    group(splitting, {
      reason: "The program is the part of the path that is a file. The rest is its path info.",
    }),
    ...use.before,
    ...tries,
    serveFolders(builder, route, endsWhole ? native(FILE) : undefined),
    ifMissing,
    ...others,
  ];
}
