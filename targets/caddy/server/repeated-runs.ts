import { block, directive, type Node } from "../tree/tree.js";
import { firstDirective, keyOf, lengthOf, startsWithImport, textOf } from "./snippets.js";

/* An import is as good as its text, so any lines that routes have in common can become a snippet. */

const LONGEST_RUN = 12;
const MOST_SNIPPETS = 30;
/** A reader must look a snippet up, which is not worth it for fewer lines. */
const LEAST_SAVING = 6;

/** A run is named for the first of these that it holds. */
const NAMES: readonly (readonly [RegExp, string])[] = [
  [/"file_server"/, "serve_files"],
  [/"reverse_proxy"/, "back_end"],
  [/run_php/, "scripts"],
  [/"try_files"|bare_folder/, "folders"],
  [/"request_body"/, "check_body"],
  [/content_type|Content-Type/, "media_types"],
  [/"map"/, "tables"],
  [/"header"/, "headers"],
  [/"redir"|"rewrite"/, "rules"],
  [/"error"/, "refusals"],
];

/** Snippets or the inside of a site block, with the hosts that need them. */
export interface Passage<User> {
  readonly nodes: readonly Node[];
  readonly users: ReadonlySet<User>;
}

const holdsHandlers = ({ words: [first] }: Node & { kind: "directive" }): boolean =>
  typeof first === "string" && /^(?:route|handle|handle_errors|\(.*\))$/.test(first);

/**
 * Changes every list of handlers below the nodes, the innermost first. Caddy 2.6 overlooks an import that starts
 * a snippet, so `opens` says that the list does.
 */
const withLists = (
  nodes: readonly Node[],
  change: (list: readonly Node[], opens: boolean) => readonly Node[],
  isList = false,
  opens = false,
): readonly Node[] => {
  const first = nodes.findIndex((node) => firstDirective(node));
  const changed = nodes.map((node, at) => {
    const isFirst =
      node.kind === "group" ? opens && at <= first : !isList && /^\(/.test(textOf(node.words[0]));
    const inner = node.kind === "group" ? node.nodes : holdsHandlers(node) ? node.body : undefined;
    const made = inner && withLists(inner, change, isList || node.kind !== "group", isFirst);
    if (!made || made === inner) return node;
    return node.kind === "group" ? { ...node, nodes: made } : { ...node, body: made };
  });
  const same = changed.every((node, at) => node === nodes[at]) ? nodes : changed;
  return isList ? change(same, opens) : same;
};

const firstFree = (list: readonly Node[], opens: boolean): number =>
  opens ? list.findIndex((node) => firstDirective(node)) + 1 : 0;

class Runs {
  readonly #numbers = new Map<string, number>();
  readonly #known = new WeakMap<Node, { number: number; lines: number }>();

  /** A node that reads an argument must stay in its snippet, and has no lines to save. */
  #about(node: Node): { number: number; lines: number } {
    const known = this.#known.get(node);
    if (known) return known;
    const key = keyOf([node]);
    if (!this.#numbers.has(key)) this.#numbers.set(key, this.#numbers.size);
    const about = {
      number: this.#numbers.get(key) ?? 0,
      lines: key.includes("{args") ? NaN : lengthOf([node]),
    };
    this.#known.set(node, about);
    return about;
  }

  best(passages: readonly Passage<unknown>[]): readonly Node[] | undefined {
    const counts = new Map<string, number>();
    let best: { saving: number; run: readonly Node[] } | undefined;
    const count = (list: readonly Node[], opens: boolean): readonly Node[] => {
      for (let start = firstFree(list, opens); start < list.length; start++) {
        let [key, length] = ["", 0];
        const run = list.slice(start, start + LONGEST_RUN);
        if (startsWithImport(run)) continue;
        for (const [at, node] of run.entries()) {
          const { number, lines } = this.#about(node);
          key += `${number},`;
          length += lines;
          const times = (counts.get(key) ?? 0) + 1;
          counts.set(key, times);
          const saving = (times - 1) * length - times - 2;
          if (saving > (best?.saving ?? LEAST_SAVING - 1)) best = { saving, run: run.slice(0, at + 1) };
        }
      }
      return list;
    };
    for (const { nodes } of passages) withLists(nodes, count);
    return best?.run;
  }

  replace(nodes: readonly Node[], run: readonly Node[], stand: Node): readonly Node[] {
    const numbers = run.map((node) => this.#about(node).number);
    return withLists(nodes, (list, opens) => {
      const startsAt = (start: number): boolean =>
        numbers.every((number, at) => {
          const node = list[start + at];
          return node !== undefined && this.#about(node).number === number;
        });
      const made: Node[] = [];
      const from = firstFree(list, opens);
      let next = 0;
      for (const [at, node] of list.entries()) {
        if (at < next) continue;
        const isRun = at >= from && startsAt(at);
        made.push(isRun ? stand : node);
        if (isRun) next = at + run.length;
      }
      return next > 0 ? made : list;
    });
  }
}

/** The same passages, followed by a snippet for each run of lines that they repeated. */
export function withRunsShared<User>(
  given: readonly Passage<User>[],
  freeName: (stem: string) => string,
): readonly Passage<User>[] {
  const runs = new Runs();
  let passages = given;
  for (let made = 0; made < MOST_SNIPPETS; made++) {
    const run = runs.best(passages);
    if (!run) break;
    const key = keyOf(run);
    const name = freeName(NAMES.find(([sign]) => sign.test(key))?.[1] ?? "common");
    const users = new Set<User>();
    const shortened = passages.map((passage) => {
      const nodes = runs.replace(passage.nodes, run, directive("import", name));
      if (nodes !== passage.nodes) for (const user of passage.users) users.add(user);
      return { ...passage, nodes };
    });
    passages = [...shortened, { nodes: [block([`(${name})`], run)], users }];
  }
  return passages;
}
