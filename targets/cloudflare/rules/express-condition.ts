import {
  all,
  anyOf,
  asMatch,
  comparisonAsMatch,
  conditionKey,
  equals,
  fact,
  fitsRe2,
  fixedStrings,
  foldTest,
  hasFact,
  inRe2,
  isFact,
  not,
  readByCondition,
  text,
  transformCondition,
  type Condition,
  type Prover,
  type Test,
  type Text,
} from "../../../src/built-in.js";
import { splitChoice } from "./choices.js";
import { expressMatch } from "./express-match.js";
import { and, compare, negate, or, term, type Expression } from "./expression.js";
import { canBeMissing, subjectOf } from "./fields.js";
import type { Plan } from "./plans.js";

interface Narrowed {
  /** Holds only where the condition does, given a plain path. */
  readonly expression: Expression;
  /** Whether it also holds wherever the condition does. */
  readonly isExact: boolean;
}

const UNKNOWN: Narrowed = { expression: false, isExact: false };
const exact = (expression: Expression): Narrowed => ({ expression, isExact: true });

export const IS_HTTPS = equals(fact("scheme"), text("https"));
export const readsPath = (condition: Condition): boolean => hasFact(readByCondition(condition), "path");

const IPV4 = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;
const fromNetworks = (networks: readonly string[]): Expression =>
  networks.length > 0 &&
  compare(
    "ip.src",
    "in",
    `{${networks.map((network) => network.replace(/^([\d.]+)\/32$/, "$1")).join(" ")}}`,
  );

/** Writes conditions in the rules language. A test that the plan cannot make is taken to fail, negated or not. */
export class Expresser {
  readonly #known = new Map<string, Narrowed>();

  constructor(
    readonly plan: Plan,
    readonly prover: Prover,
  ) {}

  narrow(condition: Condition): Narrowed {
    if (condition.kind === "constant") return exact(condition.holds);
    if ("of" in condition) {
      const parts = condition.of.map((part) => this.narrow(part));
      const expression = (condition.kind === "all" ? and : or)(parts.map((part) => part.expression));
      return { expression, isExact: parts.every(({ isExact }) => isExact) };
    }
    const key = conditionKey(condition);
    const narrowed =
      this.#known.get(key) ??
      (condition.kind === "not" ? this.#test(condition.test, false) : this.#test(condition, true));
    this.#known.set(key, narrowed);
    return narrowed;
  }

  #test(test: Test, holds: boolean): Narrowed {
    const as = (other: Condition | undefined): Narrowed =>
      other ? this.narrow(holds ? other : not(other)) : UNKNOWN;
    const signed = (expression: Expression): Narrowed => exact(holds ? expression : negate(expression));
    if (test.kind === "less") return as(comparisonAsMatch(test));
    if (test.kind === "inNetwork")
      return isFact(test.address, "clientAddress") ? signed(fromNetworks(test.networks)) : UNKNOWN;
    const found = asMatch(test);
    if (!found) return UNKNOWN;
    const match = { ...found, binds: undefined };
    const { subject, pattern } = match;
    const folded = foldTest(match);
    if (folded) return as(folded);
    const cases = splitChoice(subject);
    if (cases) return as(anyOf(cases.map(({ when, value }) => all(when, { ...match, subject: value }))));

    if (hasFact(subject, "scheme", "port")) {
      const [secure, plain] = [true, false].map((isHttps) =>
        this.narrow(withScheme(holds ? match : not(match), isHttps)),
      );
      if (!secure || !plain) return UNKNOWN;
      const expression =
        secure.expression === plain.expression
          ? plain.expression
          : or([and([term("ssl"), secure.expression]), and([negate(term("ssl")), plain.expression])]);
      return { expression, isExact: secure.isExact && plain.isExact };
    }
    if (isFact(subject, "clientAddress")) {
      const addresses = fixedStrings(pattern, 256)?.strings;
      return addresses?.every((address) => IPV4.test(address)) ? signed(fromNetworks(addresses)) : UNKNOWN;
    }

    const source = subjectOf(subject);
    if (source === undefined) return UNKNOWN;
    const { plan, prover } = this;
    const spelt = plan.hasRegex && !fitsRe2(pattern) ? inRe2(match, new Set(), prover) : undefined;
    if (spelt) return as(spelt);
    const { within, around, isExact } = expressMatch(
      { subject: source, domain: prover.valuesOf(subject), pattern },
      plan.hasRegex,
      prover,
    );
    const expression = holds ? within : negate(around);
    if (!canBeMissing(source) || !source.includes('"x-forwarded-proto"')) return { expression, isExact };
    // Cloudflare tells the origin the scheme in this header. Going by the client's alone would redirect for ever.
    return {
      expression: and([expression, as({ ...match, subject: fact("scheme") }).expression]),
      isExact: false,
    };
  }
}

/** The rules take each scheme to be on its usual port. */
export function schemeFact(name: string, isHttps: boolean): Text | undefined {
  if (name === "scheme") return text(isHttps ? "https" : "http");
  return name === "port" ? text(isHttps ? "443" : "80") : undefined;
}

const withScheme = (condition: Condition, isHttps: boolean): Condition =>
  transformCondition(condition, {
    part: (part) => (part.kind === "fact" ? schemeFact(part.name, isHttps) : undefined),
  });
