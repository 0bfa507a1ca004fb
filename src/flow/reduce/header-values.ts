import { all, ALWAYS, isEmpty, isSet, matches } from "../condition.js";
import type { NamedValue } from "../flow.js";
import type { HeaderChange } from "../response.js";
import { capture, choice, requestHeader, text, type Text } from "../text.js";
import { ANYTHING, sequence, START } from "../../regex/build-pattern.js";
import { regex } from "../../regex/pcre/parse-pattern.js";

const [BEFORE, AFTER] = [98, 99];

/** A header's value after one change. An edit replaces only the first match. */
export function headerAfter(current: Text, change: HeaderChange): Text {
  const or = (when = change.when, value: Text = []): Text =>
    choice(change.name, [
      { when, value, origin: change.origin },
      ...(current[0]?.kind === "choice" && current.length === 1
        ? current[0].cases
        : [{ when: ALWAYS, value: current }]),
    ]);
  switch (change.kind) {
    case "unset":
      return or();
    case "set":
      return or(change.when, change.value);
    case "setIfEmpty":
      return or(current.length > 0 ? all(change.when, isEmpty(current)) : change.when, change.value);
    case "edit": {
      const before = { kind: "group", index: BEFORE, body: regex(".*?") } as const;
      const whole = sequence(START, before, change.pattern, { kind: "group", index: AFTER, body: ANYTHING });
      const edited = text(capture("edit", BEFORE), change.value, capture("edit", AFTER));
      return current.length > 0 ? or(all(change.when, matches(current, whole, "edit")), edited) : current;
    }
    default: {
      const earlier =
        current.length > 0 ? choice("earlier", [{ when: isSet(current), value: text(current, ", ") }]) : [];
      return or(change.when, text(earlier, change.value));
    }
  }
}

/** The changes of each header, in order. A name's case plays no part. */
export function groupByHeader(changes: readonly HeaderChange[]): HeaderChange[][] {
  const groups = new Map<string, HeaderChange[]>();
  for (const change of changes) {
    const key = change.name.toLowerCase();
    groups.set(key, [...(groups.get(key) ?? []), change]);
  }
  return [...groups.values()];
}

/** What a script or a back end gets in place of each header that is changed. */
export const requestHeaderValues = (changes: readonly HeaderChange[]): NamedValue[] =>
  groupByHeader(changes).flatMap((same) =>
    same[0]
      ? [
          {
            name: same[0].name,
            origin: same[0].origin,
            value: same.reduce(headerAfter, requestHeader(same[0].name)),
          },
        ]
      : [],
  );
