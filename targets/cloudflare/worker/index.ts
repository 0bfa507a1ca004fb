import {
  isAlways,
  type HeaderChange,
  type Host,
  type Origin,
  type Span,
  type TargetContext,
} from "../../../src/built-in.js";
import { BEYOND_A_WORKER, cloudflareDiagnostics } from "../diagnostics.js";
import type { Edge, EdgeAnswer } from "../edge.js";
import { needsChoice, printChoice, reachableHosts } from "./choose-host.js";
import { Expressions } from "./expressions.js";
import { Names, Needs } from "./needs.js";
import { inOrder, printRuntime } from "./runtime.js";
import { printAnswer, printHeaders, printRewrite, widened } from "./statements.js";
import { attempt, block, cite, comment, ifAll, Inexpressible, paragraphs, returnCall } from "./syntax.js";
import { printMap, printRedirectTable, withTables, type AnswerTable } from "./tables.js";

const ENTRY = `export default {
  async fetch(request) {
    const visit = read(request);
    return (visit && answer(visit)) ?? fetch(request);
  },
};`;

const IDLE_ENTRY = `// Nothing in this config can be decided at the edge.
export default {
  async fetch(request) {
    return fetch(request);
  },
};`;

class Module {
  readonly moved: Span[] = [];
  readonly #needs = new Needs();
  readonly #names = new Names();
  readonly #tables: string[][] = [];
  readonly #headerFunctions = new Map<string, string[]>();

  constructor(private readonly context: TargetContext) {}

  /** Undefined when nothing moves. */
  print(edges: readonly Edge[]): string | undefined {
    const hosts = edges.map(({ host }) => host);
    const reachable = reachableHosts(hosts);
    const sites = new Map<Host, { name: string; lines: string[] }>();
    for (const edge of edges) {
      if (!reachable.includes(edge.host)) {
        this.#leave(
          edge.host.server.origin,
          "Apache picks this host by an address that the edge does not know.",
        );
        continue;
      }
      const needs = new Needs();
      const body = this.#rules(edge, needs);
      if (body.length === 0) continue;
      const { names, origin } = edge.host.server;
      const name = needsChoice(hosts) ? this.#names.fresh("site") : "answer";
      const heading = origin ? [comment(names.join(" ") || "Any name"), ...cite(origin)] : [];
      sites.set(edge.host, { name, lines: [...heading, ...this.#function(name, needs, body)] });
    }
    if (sites.size === 0) return undefined;

    const functions = [...sites.values()].map(({ lines }) => lines);
    if (needsChoice(hosts)) {
      const needs = new Needs();
      functions.unshift(
        this.#function(
          "answer",
          needs,
          printChoice(hosts, (host) => sites.get(host)?.name, needs),
        ),
      );
    }
    return paragraphs([
      [ENTRY],
      ...functions,
      ...this.#headerFunctions.values(),
      ...this.#tables,
      ...[...this.#needs.tables].map(([name, table]) => printMap(name, table)),
      ...printRuntime(this.#needs.helpers, this.#needs.fields).map((source) => [source]),
    ]).join("\n");
  }

  #function(name: string, needs: Needs, body: readonly string[]): string[] {
    this.#needs.add(needs);
    const preamble = [
      ...(needs.fields.size > 0 ? [`const { ${inOrder(needs.fields).join(", ")} } = visit;`] : []),
      ...(needs.variables.size > 0 ? [`let ${[...needs.variables].join(", ")};`] : []),
    ];
    return block(`function ${name}(visit)`, paragraphs([preamble, body]));
  }

  #leave(origin: Origin | undefined, reason = BEYOND_A_WORKER): void {
    if (origin) this.context.report(cloudflareDiagnostics["cloudflare-stays"](origin.span, reason));
  }

  #take(origin: Origin | undefined): void {
    if (origin) this.moved.push(origin.span);
  }

  /** The same for answers whose headers come to the same code. Undefined when they cannot be written. */
  #headersKey(changes: readonly HeaderChange[]): string | undefined {
    return attempt(() => printHeaders(changes, new Needs(), new Names()).join("\n"));
  }

  /** Answers with the same headers share a function, which is written once `build` has succeeded. */
  #withHeaders(changes: readonly HeaderChange[], build: (args: string[]) => string[]): string[] {
    const key = this.#headersKey(changes);
    if (key === undefined) throw new Inexpressible();
    if (key === "") return build([]);
    const name = this.#names.of(key, "headers");
    const lines = build([`${name}(visit)`]);
    if (!this.#headerFunctions.has(name)) {
      const needs = new Needs();
      this.#headerFunctions.set(name, this.#function(name, needs, printHeaders(changes, needs, this.#names)));
    }
    return lines;
  }

  #table(table: AnswerTable, needs: Needs): string[] {
    return this.#withHeaders(table.headers, (headers) => {
      const code = new Expressions(needs, this.#names, table.when, []);
      const guard = code.tests().map((test) => (table.when.kind === "any" ? `(${test})` : test));
      const name = this.#names.fresh("REDIRECTS_");
      this.#tables.push(printRedirectTable(name, table));
      for (const { step } of table.rows) this.#take(step.origin);
      needs.variables.add("row");
      const query = needs.field("query");
      const kept = table.rows.every(({ keepsQuery }) => keepsQuery)
        ? query
        : `row.dropsQuery ? "" : ${query}`;
      return [
        ...code.declarations,
        ...ifAll(
          [...guard, `(row = ${needs.helper("lookUp")}(${name}, ${needs.field("path")}))`],
          returnCall(needs.helper("redirect"), ["visit", "row.status", "row.to", kept, ...headers]),
        ),
      ];
    });
  }

  #answer(answer: EdgeAnswer, needs: Needs): string[] {
    const lines = this.#withHeaders(answer.headers, (headers) =>
      printAnswer(answer, headers, needs, this.#names),
    );
    this.#take(answer.origin);
    return [...cite(answer.origin), ...lines];
  }

  #rules({ answers, rewrites }: Edge, needs: Needs): string[] {
    const groups: string[][] = [];
    // What the Worker cannot say must still keep its requests from later rules, if there are any.
    let skipped: Pick<EdgeAnswer, "when" | "origin">[] = [];
    const add = (lines: string[]): void => {
      for (const { when, origin } of skipped) {
        const code = new Expressions(needs, this.#names, when, []);
        groups.push([...cite(origin), ...ifAll(code.tests(), ["return undefined; // Left to the origin."])]);
      }
      skipped = [];
      groups.push(lines);
    };

    let isOpen = true;
    for (const item of withTables(answers, ({ headers }) => this.#headersKey(headers))) {
      const isTable = "rows" in item;
      const lines: string[] | undefined = isOpen
        ? needs.attempt((trial) => (isTable ? this.#table(item, trial) : this.#answer(item, trial)))
        : undefined;
      if (lines) {
        add(lines);
        isOpen = isTable || !isAlways(item.when);
        continue;
      }
      for (const { when, origin } of isTable ? item.rows.map(({ step }) => step) : [item]) {
        const wide = widened(when, this.#names);
        this.#leave(origin);
        skipped.push({ when: wide, origin });
        if (isAlways(wide)) isOpen = false;
      }
    }
    for (const rewrite of isOpen ? rewrites : []) {
      const lines = needs.attempt((trial) => printRewrite(rewrite, trial, this.#names));
      if (lines) {
        add([...cite(rewrite.origin), ...lines]);
        this.#take(rewrite.origin);
      } else this.#leave(rewrite.origin);
    }
    return paragraphs(groups);
  }
}

export function buildWorker(
  edges: readonly Edge[],
  context: TargetContext,
): { source: string; moved: Span[] } {
  const module = new Module(context);
  const heading = [
    `Converted from ${context.inputName} by a2n.`,
    "Run it on a route in front of Apache, which must keep its whole config:",
    "every request that is not answered here goes on to the origin.",
  ];
  const body = module.print(edges) ?? IDLE_ENTRY;
  return { source: `${heading.map(comment).join("\n")}\n\n${body}\n`, moved: module.moved };
}
