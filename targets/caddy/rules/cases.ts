import { all, allOf, not, valueKey, type Case, type Part, type Setting } from "../../../src/built-in.js";
import { newScope, type Builder } from "../tree/builder.js";
import { buildConditional, type Body } from "./conditions.js";
import { nativeCondition } from "./native-terms.js";
import { group, type Directive, type Node } from "../tree/tree.js";

/** A setting's cases, each with a condition that holds only where it wins over those of another value. */
export function winning<Value>(
  { prover }: Builder,
  setting: Setting<Value>,
  rivals: (earlier: Value, own: Value) => boolean = (a, b) => valueKey(a) !== valueKey(b),
): Case<Value>[] {
  return setting.map((entry, place) => {
    const earlier = setting
      .slice(0, place)
      .filter((other) => rivals(other.value, entry.value) && prover.canHold(all(other.when, entry.when)));
    return { ...entry, when: all(entry.when, allOf(earlier.map(({ when }) => not(when)))) };
  });
}

/** Runs `body` when the case holds, under the case's comments. `reads` and `also` are as for `buildConditional`. */
export function guarded(
  builder: Builder,
  entry: Pick<Case<unknown>, "when" | "origin">,
  stem: string,
  body: Body,
  reads: readonly Part[] = [],
  also: readonly Directive[] = [],
): Node {
  builder.span = entry.origin?.span ?? builder.span;
  return group(
    buildConditional(
      builder,
      nativeCondition(builder, entry.when, reads),
      reads,
      body,
      newScope(),
      stem,
      also,
    ),
    entry,
  );
}
