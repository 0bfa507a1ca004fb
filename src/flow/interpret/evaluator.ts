import type { Case, Condition, Test } from "../condition.js";
import { escapeBytes, unescapeBytes } from "../escape.js";
import type { Query, Setting } from "../flow.js";
import type { Part, Text, TextFunction, Fact } from "../text.js";
import { fromBytes, lowerCase, toBytes, upperCase } from "../../regex/bytes.js";
import { matchPattern } from "../../regex/match-pattern.js";
import type { Pattern } from "../../regex/pattern.js";
import { isInNetwork } from "../fold.js";
import { isLess } from "./compare.js";
import { passesDiskTest, type Disk } from "./disk.js";
import type { TestTrace } from "./trace.js";
import type { HeaderLines } from "./answer.js";
import type { Received } from "./request.js";

/** What texts and conditions read of a visit. */
interface RequestState {
  readonly request: Received;
  readonly disk: Disk;
  readonly query: string;
  readonly variables: ReadonlyMap<string, string>;
  readonly response: { readonly headers: HeaderLines } | undefined;
  gaveUp: boolean;
  fact(name: Fact): string;
}

const FUNCTIONS: Readonly<Record<TextFunction, (bytes: string) => string>> = {
  escape: (bytes) => escapeBytes(bytes, /[^\w ]/g).replaceAll(" ", "+"),
  unescape: unescapeBytes,
  lower: lowerCase,
  upper: upperCase,
};

export const joinQuery = (added: string, old: string): string => [added, old].filter(Boolean).join("&");

/** Works out the conditions and texts of one step or case, which is as far as captures reach. */
export class Evaluator<Visit extends RequestState = RequestState> {
  readonly tests: TestTrace[] = [];
  readonly #captures = new Map<string, readonly string[]>();

  constructor(readonly visit: Visit) {}

  holds(condition: Condition): boolean {
    switch (condition.kind) {
      case "constant":
        return condition.holds;
      case "not":
        return !this.holds(condition.test);
      case "all":
        return condition.of.every((inner) => this.holds(inner));
      case "any":
        return condition.of.some((inner) => this.holds(inner));
      default: {
        const result = this.#ask(condition);
        this.tests.push({ test: condition, ...result });
        return result.outcome === true;
      }
    }
  }

  text(value: Text): string {
    return value.map((part) => this.#part(part)).join("");
  }

  query({ added, keepsOld }: Query): string {
    return joinQuery(this.text(added), keepsOld ? this.visit.query : "");
  }

  chosen(cases: readonly Case<Text>[]): Text {
    return cases.find(({ when }) => this.holds(when))?.value ?? [];
  }

  match(pattern: Pattern, subject: string, binds: string | undefined): Omit<TestTrace, "test"> {
    const found = matchPattern(pattern, subject);
    if (found === "no-match") return { subject, outcome: false };
    if (found === "gave-up") {
      this.visit.gaveUp = true;
      return { subject, outcome: found };
    }
    if (binds !== undefined) this.#captures.set(binds, found);
    return { subject, outcome: true, captures: found };
  }

  #ask(test: Test): Omit<TestTrace, "test"> {
    switch (test.kind) {
      case "matches":
        return this.match(test.pattern, this.text(test.subject), test.binds);
      case "equals": {
        const [subject, other] = [this.text(test.left), this.text(test.right)];
        const outcome = test.ignoreCase ? lowerCase(subject) === lowerCase(other) : subject === other;
        return { subject, outcome };
      }
      case "less": {
        const subject = this.text(test.left);
        return { subject, outcome: isLess(subject, this.text(test.right), test.order) };
      }
      case "onDisk": {
        const subject = this.text(test.filePath);
        return { subject, outcome: passesDiskTest(this.visit.disk, test.test, subject) };
      }
      case "inNetwork": {
        const subject = this.text(test.address);
        return { subject, outcome: isInNetwork(subject, test.networks) };
      }
    }
  }

  #part(part: Part): string {
    const { visit } = this;
    switch (part.kind) {
      case "literal":
        return toBytes(part.text);
      case "fact":
        return visit.fact(part.name);
      case "requestHeader":
        return visit.request.headers.get(part.name) ?? "";
      case "responseHeader":
        return visit.response?.headers.find(([name]) => name === part.name.toLowerCase())?.[1] ?? "";
      case "variable":
        return visit.variables.get(part.name) ?? "";
      case "capture":
        return this.#captures.get(part.match)?.[part.group] ?? "";
      case "choice":
        return this.text(this.chosen(part.cases));
      case "entry":
        // Of several values the first stands for all, so that the same request gets the same answer.
        return toBytes(part.table.entries.get(fromBytes(this.text(part.key)))?.[0] ?? "");
      case "call":
        return FUNCTIONS[part.name](this.text(part.argument));
    }
  }
}

/** The first case that holds, with the evaluator that has its captures. */
export function firstCase<Value, Visit extends RequestState>(
  visit: Visit,
  setting: Setting<Value>,
): (Case<Value> & { readonly evaluator: Evaluator<Visit> }) | undefined {
  for (const entry of setting) {
    const evaluator = new Evaluator(visit);
    if (evaluator.holds(entry.when)) return { ...entry, evaluator };
  }
  return undefined;
}

export const valueOf = <Value>(visit: RequestState, setting: Setting<Value>): Value | undefined =>
  firstCase(visit, setting)?.value;
