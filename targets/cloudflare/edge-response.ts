import {
  all,
  allOf,
  alternatives,
  any,
  apacheTypes,
  areStable,
  choice,
  constant,
  decidingTypeTests,
  END,
  equals,
  fact,
  findsMatch,
  foldTest,
  groupByHeader,
  isAlways,
  isEmpty,
  isFact,
  isNameTest,
  isNever,
  literal,
  matches,
  namesInPath,
  not,
  readByCondition,
  readByText,
  regex,
  rewriteOf,
  sequence,
  testsOf,
  text,
  transformCondition,
  transformText,
  type Case,
  type Condition,
  type HeaderChange,
  type Host,
  type Lifetime,
  type Prover,
  type Transform,
} from "../../src/built-in.js";
import { areKnown, isKnown, possibly, surely } from "./bounds.js";
import type { Edge } from "./edge.js";

/** The headers on one of Apache's own answers. Undefined when the edge cannot work them out. */
export function headersOfAnswer(
  { response }: Host,
  status: number,
  firstPass: Transform,
): HeaderChange[] | undefined {
  const answer: Transform = {
    part: (part) =>
      isFact([part], "contentType")
        ? text("text/html")
        : isFact([part], "status")
          ? text(String(status))
          : firstPass.part?.(part),
    test: (test) => (isNameTest(test) ? namesInPath(test, "last") : foldTest(test)),
  };
  const ages = response.lifetime.map((entry) => ({
    ...entry,
    value: text(entry.value ? `max-age=${entry.value.seconds}` : ""),
  }));
  const age = status < 400 ? transformText(choice("lifetime", ages), answer) : [];
  const hasAge = not(foldTest(equals(age, [])) ?? isEmpty(age));
  const lifetime: HeaderChange = {
    kind: "set",
    name: "Cache-Control",
    value: age,
    when: hasAge,
    always: true,
  };
  const changes = response.headers
    .filter(({ always }) => always)
    .map((change): HeaderChange => {
      const when = transformCondition(change.when, answer);
      return change.kind === "unset"
        ? { ...change, when }
        : { ...change, when, value: transformText(change.value, answer) };
    });
  const acting = [lifetime, ...changes].filter(({ when }) => !isNever(when));
  return acting.every(
    (change) => isKnown(change.when) && areKnown("value" in change ? readByText(change.value) : []),
  )
    ? acting
    : undefined;
}

/** The headers that come out the same whichever pass is the last. */
export function movableHeaders({ response }: Host): HeaderChange[] {
  const isMovable = (change: HeaderChange): boolean => {
    const reads = [...readByCondition(change.when), ...("value" in change ? readByText(change.value) : [])];
    return (
      (change.kind === "set" || change.kind === "unset") &&
      isKnown(change.when) &&
      areKnown(reads) &&
      areStable(reads)
    );
  };
  const isWhole = (same: readonly HeaderChange[]): boolean =>
    same.every((change) => isMovable(change) && change.always === same[0]?.always);
  const movable = new Set(groupByHeader(response.headers).filter(isWhole).flat());
  return response.headers.filter((change) => movable.has(change));
}

/** Lifetimes by extension, for the names that no rule can turn into something else. */
export function movableLifetimes(host: Host, prover: Prover): Edge["lifetimes"] {
  const { response, serving, steps } = host;
  const isPlain =
    response.forcedType.length === 1 &&
    response.mediaTypes.length === 1 &&
    !response.headers.some(({ name }) => /^cache-control$/i.test(name));
  if (!isPlain || response.lifetime.every(({ value }) => !value)) return [];
  const rivals = [
    ...steps.filter(rewriteOf),
    ...serving.fallback.filter(({ value }) => value),
    ...serving.handler.filter(({ value }) => value.kind !== "file" && value.kind !== "closed"),
  ];
  const groups = new Map<Case<Lifetime | null>, string[]>();
  for (const [extension, type] of apacheTypes(host)) {
    const named = matches(fact("path"), regex(`\\.${extension.replace(/\W/g, "\\$&")}$`));
    const forType = decidingTypeTests((pattern) => constant(findsMatch(pattern, type)));
    const first = response.lifetime.find(({ when }) => !isNever(transformCondition(when, forType)));
    const isOwn =
      first !== undefined && !isAlways(first.when) && isAlways(transformCondition(first.when, forType));
    if (
      !isOwn ||
      first.value?.from !== "access" ||
      rivals.some(({ when }) => prover.canHold(all(named, namesInPath(when, "last"))))
    )
      continue;
    groups.set(first, [...(groups.get(first) ?? []), extension]);
  }
  return [...groups].map(([{ value, origin }, extensions]) => ({
    when: matches(fact("path"), sequence(literal("."), alternatives(extensions.map(literal)), END)),
    seconds: value?.seconds ?? 0,
    origin,
  }));
}

/** The requests for which the URL settles every test of the file's name that an answer's headers depend on. */
export function headersAreSettled({ response }: Host, status: number): Condition {
  const cases = [
    ...(status < 400 ? response.lifetime : []),
    ...response.headers.filter(({ always }) => always),
  ];
  const tests = cases.flatMap(({ when }) => testsOf(when)).filter(isNameTest);
  return allOf(tests.map((test) => any(surely(test), not(possibly(test)))));
}
