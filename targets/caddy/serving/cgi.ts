import {
  all,
  allOf,
  ALWAYS,
  isProgram,
  isSet,
  namesInPath,
  not,
  onDisk,
  outranking,
  readByText,
  requiredNames,
  scriptMark,
  searchesFor,
  text,
  type Candidate,
  type Case,
  type Condition,
  type Handler,
  type Text,
} from "../../../src/built-in.js";
import { native, newScope, type Builder, type Scope } from "../tree/builder.js";
import { guarded } from "../rules/cases.js";
import { buildConditional } from "../rules/conditions.js";
import { nativeText } from "../rules/native-terms.js";
import { importRunner, shownName, toFpm } from "./php-fpm.js";
import { block, directive, group, type Node } from "../tree/tree.js";
import { buildPieces, setVariable } from "../rules/values.js";

const found = (part: keyof Candidate): Text => native(`vars.program_${part}`);

/** Leaves the program's name, file and path info in variables. */
function findProgram(builder: Builder, when: Condition): Node[] {
  const searches = searchesFor(builder.prover, builder.host, when);
  const take = (candidate: Candidate, scope: Scope): Node[] =>
    (["name", "file", "pathInfo"] as const).map((part) =>
      setVariable(`program_${part}`, buildPieces(builder, candidate[part], scope)),
    );
  return searches.map(({ when: applies, value: { split, candidates } }) => {
    const reads = candidates.flatMap(({ name, file, pathInfo }) =>
      readByText([...name, ...file, ...pathInfo]),
    );
    const tryEach = (scope: Scope): Node[] =>
      candidates.toReversed().flatMap((candidate) => {
        const known = { ...candidate, file: nativeText(builder, candidate.file) };
        return buildConditional(
          builder,
          onDisk("file", known.file),
          [],
          (inner) => take(known, inner),
          scope,
          "is_file",
        );
      });
    return guarded(
      builder,
      { when: all(split, searches.length > 1 ? applies : ALWAYS) },
      "program_path",
      tryEach,
      reads,
    );
  });
}

function run(builder: Builder, address: string, mark: Text = []): Node[] {
  const runner = builder.once(`program ${address}`, () => {
    const shown = shownName(builder, found("name"));
    const place = [
      { name: "SCRIPT_FILENAME", value: text(mark, found("file")) },
      { name: "SCRIPT_NAME", value: shown },
      { name: "PATH_INFO", value: found("pathInfo") },
    ];
    const scope = newScope();
    const lines = toFpm(builder, text(address), place, scope);
    // A program would take a request's Proxy header for the proxy that it should use.
    const body = [directive("request_header", "-Proxy"), ...scope.before, ...lines];
    const name = `${builder.name}_${builder.fresh("run_program")}`;
    builder.snippets.push(
      group([block([`(${name})`], [block(["route"], body)])], { reason: "Runs the program that was found." }),
    );
    return name;
  });
  return importRunner(builder, runner);
}

function buildProgram(builder: Builder, entry: Case<Handler>, address: string, isFolder: Condition): Node {
  const { host, prover } = builder;
  const isNamed = requiredNames(entry.when).length > 0;
  const rivals = host.serving.handler
    .slice(0, host.serving.handler.indexOf(entry))
    .filter(
      ({ value }) =>
        value.kind === "file" ||
        value.kind === "proxy" ||
        (isNamed && value.kind === "php" && !isProgram(value)),
    )
    .filter(({ when }) => prover.canHold(all(namesInPath(when, "any"), namesInPath(entry.when, "any"))));
  const when = all(namesInPath(entry.when, "any"), allOf(rivals.map((rival) => not(rival.when))));
  const answer = (): Node[] => [
    ...outranking(prover, host, entry.when, found("name")).map(({ when: named, value: handler }) =>
      guarded(builder, { when: named }, "outranks", () =>
        handler.kind === "php"
          ? run(builder, handler.address, handler.isCgi ? [] : text(scriptMark(host)))
          : [directive("error", "403")],
      ),
    ),
    ...run(builder, address),
  ];
  return guarded(builder, { ...entry, when }, "cgi", () => [
    setVariable("program_file", [""]),
    ...findProgram(builder, entry.when),
    guarded(builder, { when: isSet(found("file")) }, "program", answer),
    ...(isNamed ? [] : [guarded(builder, { when: isFolder }, "no_index", () => [directive("error", "403")])]),
    directive("error", "404"),
  ]);
}

/** Runs CGI programs. Those of any name come first, since their path info may hold another script's name. */
export function buildPrograms(builder: Builder, isFolder: Condition): Node[] {
  const isNamed = ({ when }: Case<Handler>): number => Number(requiredNames(when).length > 0);
  return builder.host.serving.handler
    .toSorted((a, b) => isNamed(a) - isNamed(b))
    .flatMap((entry) =>
      entry.value.kind === "php" && entry.value.isCgi
        ? [buildProgram(builder, entry, entry.value.address, isFolder)]
        : [],
    );
}
