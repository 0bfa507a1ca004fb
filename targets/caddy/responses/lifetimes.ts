import {
  allOf,
  ALWAYS,
  asMatch,
  choice,
  conditionKey,
  conjuncts,
  constantOf,
  isAlways,
  isEnd,
  isSet,
  isStart,
  itemsOf,
  matches,
  regex,
  sequence,
  START,
  testsOnly,
  text,
  variable,
  type Case,
  type Condition,
  type HeaderChange,
  type Text,
} from "../../../src/built-in.js";
import { native, newScope, type Builder, type Scope } from "../tree/builder.js";
import { CONTENT_TYPE } from "./content-type.js";
import { buildLifetimeMap, lifetimesByName } from "./lifetime-by-name.js";
import { caddyDiagnostics } from "../diagnostics.js";
import { group, type Node } from "../tree/tree.js";
import { buildPieces, setVariable } from "../rules/values.js";

const AGE = ":max_age";
const SECTIONS = ":lifetime_sections";
const SENT_TYPE: Text = [{ kind: "responseHeader", name: "content-type" }];

/** Puts a text in Caddy's terms, for the kind of answer at hand. */
type Decide = (source: Text) => Text;

const isTypeTest = (part: Condition): boolean => !isAlways(part) && testsOnly(part, "contentType");
const placeOf = (when: Condition): Condition => allOf(conjuncts(when).filter((part) => !isTypeTest(part)));

/**
 * A map is looked up each time that it is read, so a deferred header can go by the type that a script has sent.
 * Its key is a digit for each section with lifetimes, the sent type if there is one yet, and the type by name.
 */
function bySentType(builder: Builder, cases: readonly Case<Text>[], decide: Decide, scope: Scope): Text {
  const places = new Map(
    cases
      .map(({ when }) => placeOf(when))
      .flatMap((when) => (isAlways(when) ? [] : [[conditionKey(when), when]])),
  );
  if (places.size > 0) {
    const digits = [...places.values()].map((when) =>
      choice("section", [
        { when, value: text("1") },
        { when: ALWAYS, value: text("0") },
      ]),
    );
    const pieces = buildPieces(builder, decide(text("in", ...digits)), scope);
    scope.before.push(setVariable(builder.variableName(SECTIONS), pieces));
  }
  const key = text(places.size > 0 ? variable(SECTIONS) : [], SENT_TYPE, ";", variable(CONTENT_TYPE));
  const rows = cases.map((entry) => {
    if (isAlways(entry.when)) return entry;
    const own = conditionKey(placeOf(entry.when));
    const digits = [...places.keys()].map((place) => (place === own ? "1" : ".")).join("");
    const [test] = conjuncts(entry.when).filter(isTypeTest);
    const match = test?.kind === "matches" ? asMatch(test) : undefined;
    const type = (match ? itemsOf(match.pattern) : []).map((item) =>
      isStart(item) ? regex(";?") : isEnd(item) ? regex("(?:;|$)") : item,
    );
    return { ...entry, when: matches(key, sequence(START, regex(digits && `in${digits}`), ...type)) };
  });
  return buildPieces(builder, choice("lifetime", rows), scope).flatMap((piece) =>
    typeof piece === "string" ? text(piece) : native(piece.placeholder),
  );
}

/** The change that gives a response its lifetime, and what must run before it. */
export function lifetimeChange(
  builder: Builder,
  isServed: boolean,
  decide: Decide,
): { before: Node[]; changes: HeaderChange[] } {
  const { lifetime } = builder.host.response;
  const span = lifetime.find((entry) => entry.value?.from === "modification")?.origin?.span;
  if (span) builder.context.report(caddyDiagnostics["caddy-lifetime-from-access"](span));
  const cases = lifetime.map((entry) => ({
    ...entry,
    value: text(entry.value ? `max-age=${Math.max(0, entry.value.seconds)}` : ""),
  }));
  const change = { kind: "setIfEmpty", name: "Cache-Control", always: false } as const;
  const byName = isServed ? lifetimesByName(builder.host) : undefined;
  if (byName) {
    const { map, name, isWhole } = buildLifetimeMap(builder, byName);
    return {
      before: [map],
      changes: [{ ...change, value: native(name), when: isWhole ? ALWAYS : isSet(native(name)) }],
    };
  }
  const scope = newScope();
  const isByType = isServed && cases.some(({ when }) => conjuncts(when).some(isTypeTest));
  const age = isByType ? bySentType(builder, cases, decide, scope) : decide(choice("lifetime", cases));
  if (constantOf(age) !== undefined)
    return { before: [], changes: age.length > 0 ? [{ ...change, value: age, when: ALWAYS }] : [] };
  const assignment = setVariable(builder.variableName(AGE), buildPieces(builder, age, scope));
  return {
    before: [
      group([...scope.before, assignment], { origin: lifetime.findLast((entry) => entry.value)?.origin }),
    ],
    changes: [{ ...change, value: isByType ? age : variable(AGE), when: isSet(variable(AGE)) }],
  };
}
