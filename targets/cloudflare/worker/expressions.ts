import {
  conjuncts,
  constantOf,
  fixedStrings,
  groupsIn,
  isAlways,
  isFact,
  readByCondition,
  testsOf,
  type Condition,
  type Fact,
  type Part,
  type Test,
  type Text,
} from "../../../src/built-in.js";
import type { Names, Needs } from "./needs.js";
import { certainGroups, toJsRegex } from "./regex.js";
import type { Field } from "./runtime.js";
import { Inexpressible, inTemplate, quote } from "./syntax.js";

type Match = Test & { kind: "matches" };

const FIELDS: Readonly<Partial<Record<Fact, Field>>> = {
  path: "path",
  query: "query",
  requestTarget: "target",
  method: "method",
  scheme: "scheme",
  hostName: "hostName",
  port: "port",
  protocol: "protocol",
  clientAddress: "client",
};
const FUNCTIONS = {
  escape: "escapeValue",
  unescape: "unescapeBytes",
  lower: "lower",
  upper: "upper",
} as const;

/** Writes the conditions and texts of one rule, which is as far as captures reach. @throws Inexpressible */
export class Expressions {
  /** Statements that must come before the rule. */
  readonly declarations: string[] = [];
  readonly #read: readonly Part[];
  readonly #tests: readonly Test[];
  /** Matches that have succeeded wherever their captures are read, and so can sit in a plain variable. */
  readonly #plain = new Map<string, { variable: string; test: Match }>();
  readonly #kept = new Map<string, string>();

  constructor(
    readonly needs: Needs,
    private readonly names: Names,
    private readonly when: Condition,
    alsoRead: readonly Part[],
  ) {
    this.#read = [...readByCondition(when), ...alsoRead];
    const inner = this.#read.flatMap((part) => (part.kind === "choice" ? part.cases : []));
    this.#tests = [when, ...inner.map((one) => one.when)].flatMap(testsOf);
    const parts = conjuncts(when);
    parts.forEach((test, at) => {
      if (test.kind !== "matches" || test.binds === undefined || this.#groups(test).size === 0) return;
      const isReadEarly = groupsIn(parts.slice(0, at + 1).flatMap(readByCondition), test.binds).size > 0;
      if (isReadEarly || this.#binders(test.binds).length > 1) return;
      const variable = this.#plain.size === 0 ? "match" : `match${this.#plain.size + 1}`;
      this.#plain.set(test.binds, { variable, test });
    });
  }

  /** The rule's condition, as tests that must all hold. */
  tests(): string[] {
    const parts = conjuncts(this.when);
    return parts.map((part) => (parts.length > 1 ? this.#operand(part) : this.#condition(part)));
  }

  text(value: Text): string {
    const fixed = constantOf(value);
    if (fixed !== undefined) return quote(fixed);
    const [only] = value;
    return only && value.length === 1 ? this.#part(only) : this.#template(value, (part) => this.#part(part));
  }

  /** A template for the runtime's tags, which escape only what is not yet as it goes out. */
  tagged(tag: "escaped" | "pieces", value: Text): string {
    const template = this.#template(value, (part) => {
      if (part.kind === "choice") return this.#choice(part, (inner) => this.tagged("pieces", inner));
      return isFact([part], "requestTarget")
        ? `${this.needs.helper("asIs")}(${this.#part(part)})`
        : this.#part(part);
    });
    return this.needs.helper(tag) + template;
  }

  #template(value: Text, print: (part: Part) => string): string {
    return `\`${value.map((part) => (part.kind === "literal" ? inTemplate(part.text) : `\${${print(part)}}`)).join("")}\``;
  }

  #binders(name: string): Test[] {
    return this.#tests.filter((test) => test.kind === "matches" && test.binds === name);
  }

  #groups({ binds }: Match): Set<number> {
    return binds === undefined ? new Set() : groupsIn(this.#read, binds);
  }

  #keeper(name: string): string {
    const known = this.#kept.get(name);
    if (known !== undefined) return known;
    const variable = this.names.fresh("groups");
    this.#kept.set(name, variable);
    this.declarations.push(`const ${variable} = [];`);
    return variable;
  }

  #operand(condition: Condition): string {
    const code = this.#condition(condition);
    return condition.kind === "all" || condition.kind === "any" ? `(${code})` : code;
  }

  #condition(condition: Condition): string {
    switch (condition.kind) {
      case "constant":
        return String(condition.holds);
      case "all":
      case "any":
        return condition.of
          .map((inner) => this.#operand(inner))
          .join(condition.kind === "all" ? " && " : " || ");
      case "not":
        return this.#test(condition.test, false);
      default:
        return this.#test(condition, true);
    }
  }

  #test(test: Test, holds: boolean): string {
    const not = holds ? "" : "!";
    switch (test.kind) {
      case "matches":
        return this.#match(test, holds);
      case "equals": {
        const sides = [test.left, test.right].map((side) => {
          const fixed = constantOf(side);
          if (!test.ignoreCase) return this.text(side);
          return fixed === undefined
            ? `${this.needs.helper("lower")}(${this.text(side)})`
            : quote(lowerCase(fixed));
        });
        return sides.join(holds ? " === " : " !== ");
      }
      case "less": {
        const sides = [this.text(test.left), this.text(test.right)];
        if (test.order === "length-first")
          return `${not}${this.needs.helper("sortsBefore")}(${sides.join(", ")})`;
        return sides
          .map((side) => (test.order === "integer" ? `${this.needs.helper("integer")}(${side})` : side))
          .join(holds ? " < " : " >= ");
      }
      case "inNetwork":
        return `${not}${this.needs.helper("inNetworks")}(${this.text(test.address)}, [${test.networks.map(quote).join(", ")}])`;
      case "onDisk":
        throw new Inexpressible();
    }
  }

  #match(test: Match, holds: boolean): string {
    const not = holds ? "" : "!";
    const groups = this.#groups(test);
    const subject = this.text(test.subject);
    const fixed = groups.size === 0 ? fixedStrings(test.pattern, 1) : undefined;
    const only = fixed?.ignoreCase ? undefined : fixed?.strings[0];
    if (only !== undefined) return `${subject} ${holds ? "===" : "!=="} ${quote(only)}`;

    const { literal, numberOf } = toJsRegex(test.pattern, groups);
    if (groups.size === 0 || test.binds === undefined) return `${not}${literal}.test(${subject})`;
    const plain = this.#plain.get(test.binds);
    if (plain) {
      this.needs.variables.add(plain.variable);
      return `(${plain.variable} = ${literal}.exec(${subject}))`;
    }
    const numbers = Array.from({ length: Math.max(...groups) + 1 }, (_, group) => numberOf.get(group) ?? -1);
    return `${not}${this.needs.helper("keep")}(${this.#keeper(test.binds)}, ${literal}.exec(${subject}), [${numbers.join(", ")}])`;
  }

  #capture({ match, group }: Part & { kind: "capture" }): string {
    if (this.#binders(match).length === 0) return '""';
    const plain = this.#plain.get(match);
    if (!plain) return `(${this.#keeper(match)}[${group}] ?? "")`;
    const { pattern } = plain.test;
    const number = toJsRegex(pattern, this.#groups(plain.test)).numberOf.get(group);
    if (number === undefined) return '""';
    const code = `${plain.variable}[${number}]`;
    return group === 0 || certainGroups(pattern).includes(group) ? code : `(${code} ?? "")`;
  }

  #choice({ cases }: Part & { kind: "choice" }, print: (value: Text) => string): string {
    const chain = cases.reduceRight(
      (otherwise, { when, value }) =>
        isAlways(when) ? print(value) : `${this.#condition(when)} ? ${print(value)} : ${otherwise}`,
      '""',
    );
    return `(${chain})`;
  }

  #fact(name: Fact): string {
    const { needs } = this;
    if (name === "requestLine")
      return `\`\${${needs.field("method")}} \${${needs.field("target")}} \${${needs.field("protocol")}}\``;
    const field = FIELDS[name];
    if (!field) throw new Inexpressible();
    return needs.field(field);
  }

  #part(part: Part): string {
    switch (part.kind) {
      case "literal":
        return quote(part.text);
      case "fact":
        return this.#fact(part.name);
      case "requestHeader":
        return part.name === "host"
          ? this.needs.field("host")
          : `${this.needs.helper("header")}(visit, ${quote(headerName(part.name))})`;
      case "capture":
        return this.#capture(part);
      case "choice":
        return this.#choice(part, (value) => this.text(value));
      case "call":
        return `${this.needs.helper(FUNCTIONS[part.name])}(${this.text(part.argument)})`;
      case "entry": {
        if ([...part.table.entries.values()].some((values) => values.length > 1)) throw new Inexpressible();
        const name = this.names.of(part.table, "MAP_");
        this.needs.tables.set(name, part.table);
        return `(${name}.get(${this.text(part.key)}) ?? "")`;
      }
      case "variable":
      case "responseHeader":
        throw new Inexpressible();
    }
  }
}

export const lowerCase = (text: string): string => text.replace(/[A-Z]+/g, (run) => run.toLowerCase());

/** `Headers` throws on a name that is not a token. */
export function headerName(name: string): string {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new Inexpressible();
  return name;
}
