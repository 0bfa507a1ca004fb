import {
  all,
  allOf,
  ALWAYS,
  anyOf,
  exactly,
  fact,
  literal,
  matches,
  not,
  onDisk,
  onDiskAt,
  regex,
  SAME_QUERY,
  sequence,
  END,
  text,
  type Condition,
  type Host,
  type Setting,
  type Step,
} from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { block, directive, group, oneLine, pattern, read, type Node } from "../tree/tree.js";

/* NGINX looks for an index page only on GET, HEAD and POST. Apache does so for every method. */

const IS_FOLDER = matches(fact("path"), regex("/$"));

/** Each case's condition, once the cases before it have failed. */
const exclusive = <Value>(setting: Setting<Value>): Setting<Value> =>
  setting.map((entry, at) => ({
    ...entry,
    when: all(entry.when, allOf(setting.slice(0, at).map(({ when }) => not(when)))),
  }));

function indexSteps({ host, prover }: Builder, guard: Condition, goesStraight: boolean): Step[] {
  const scripts = anyOf(
    host.serving.handler.flatMap(({ when, value }) => (value.kind === "php" ? [when] : [])),
  );
  const endsIn = (name: string): Condition =>
    matches(fact("path"), sequence(literal(name.startsWith("/") ? name : `/${name}`), END));
  const isScript = (name: string): boolean =>
    prover.canHold(all(scripts, endsIn(name), matches(fact("fileName"), exactly(name.replace(/.*\//, "")))));
  const folder = onDiskAt(prover, host, fact("path"), IS_FOLDER);
  return exclusive(host.serving.index).flatMap(({ when, value: names }) =>
    names.slice(0, names.findLastIndex(isScript) + 1).map((name): Step => {
      const isElsewhere = name.startsWith("/");
      const isIdle = goesStraight && !host.steps.some((step) => prover.canHold(all(step.when, endsIn(name))));
      const exists = isElsewhere ? onDisk("folder", folder) : onDisk("file", text(folder, name));
      const path = isElsewhere ? text(name) : text(fact("path"), name);
      return {
        when: all(prover.simplify(all(IS_FOLDER, when, guard)), exists),
        actions: [{ kind: "rewrite", path, query: SAME_QUERY, then: isIdle ? "serve" : "lookup" }],
      };
    }),
  );
}

/** Whether the config has a use of its own for 405, so that NGINX's cannot be told from it. */
export const uses405 = ({ steps, response }: Host): boolean =>
  response.errorPages.some(({ status }) => status === 405) ||
  steps.some(({ actions }) => actions.some((action) => action.kind === "refuse" && action.status === 405));

const reason = "OPTIONS, PUT and the like also reach a folder's index script.";

/** For a host that `uses405`: steps for the end of a pass. */
export function folderMethodSteps(builder: Builder): Step[] {
  const isOther = not(matches(fact("method"), regex("^(?:GET|HEAD|POST)$")));
  const taken = exclusive(builder.host.serving.handler).filter(({ value }) => value.kind !== "file");
  const isServed = allOf(taken.map(({ when }) => not(when)));
  return indexSteps(builder, all(isOther, isServed), false).map((step) => ({ ...step, reason }));
}

const onOneLine = (node: Node): Node =>
  node.kind === "group" ? { ...node, nodes: node.nodes.map(onOneLine) } : { ...node, inline: true };

/** For any other host: takes up NGINX's refusal, which costs other requests nothing. */
export function catchFolderMethods(
  builder: Builder,
  build: (steps: readonly Step[]) => Node[],
  goesStraight: boolean,
): Node[] {
  const steps = indexSteps(builder, ALWAYS, goesStraight);
  if (steps.length === 0) return [];
  const name = `@${builder.fresh("index_script")}`;
  const refuse = directive("return", "405");
  const body = [
    // NGINX refuses these before any rule has seen them.
    oneLine(["if", read("request_method"), "~", pattern("TRACE|CONNECT")], [refuse]),
    ...build(steps).map(onOneLine),
    refuse,
  ];
  builder.helpers.push(group([block(["location", name], body)], { reason }));
  return [directive("error_page", "405", "=", name)];
}
