import { patternKey } from "../regex/inspect-pattern.js";
import type { Condition } from "./condition.js";
import type { Part, Text } from "./text.js";

function partKey(part: Part): string {
  switch (part.kind) {
    case "literal":
      return JSON.stringify(part.text);
    case "capture":
      return `$${part.match}.${part.group}`;
    case "choice":
      return `{${part.cases.map(({ when, value }) => `${conditionKey(when)}?${textKey(value)}`).join(";")}}`;
    case "call":
      return `${part.name}(${textKey(part.argument)})`;
    case "entry":
      return `${part.table.name}[${textKey(part.key)}]`;
    case "fact":
      return part.name;
    default:
      return `${part.kind}:${JSON.stringify(part.name)}`;
  }
}

/** Equal keys mean equal meaning; where things were written plays no part. */
export const textKey = (value: Text): string =>
  value.length === 1 && value[0] ? partKey(value[0]) : value.map(partKey).join("+");

export function conditionKey(condition: Condition): string {
  switch (condition.kind) {
    case "constant":
      return String(condition.holds);
    case "not":
      return `!${conditionKey(condition.test)}`;
    case "all":
    case "any":
      return `${condition.kind}(${condition.of.map(conditionKey).join(",")})`;
    case "matches":
      return `${textKey(condition.subject)}~${patternKey(condition.pattern)}`;
    case "equals":
      return `${textKey(condition.left)}${condition.ignoreCase ? "≈" : "="}${textKey(condition.right)}`;
    case "less":
      return `${textKey(condition.left)}<${condition.order}<${textKey(condition.right)}`;
    case "onDisk":
      return `${condition.test}?${textKey(condition.filePath)}`;
    case "inNetwork":
      return `${textKey(condition.address)}∈${condition.networks.join(" ")}`;
  }
}

/** The same for any other value of the Flow. */
export function valueKey(value: unknown): string {
  return JSON.stringify(value, (key, inner: unknown) => {
    if (key === "origin" || key === "span" || key === "accessLine" || key === "entries") return undefined;
    if (typeof inner === "bigint") return inner.toString(36);
    return inner instanceof Map ? [...inner] : inner;
  });
}
