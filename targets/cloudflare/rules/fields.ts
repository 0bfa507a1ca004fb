import type { Fact, Part, Text } from "../../../src/built-in.js";
import { compare, negate, or, quote, term, type Expression } from "./expression.js";
import type { Plan } from "./plans.js";

export const PATH = "http.request.uri.path";
const QUERY = "http.request.uri.query";

const FACTS: Partial<Record<Fact, readonly string[]>> = {
  path: [PATH],
  query: [QUERY],
  method: ["http.request.method"],
  hostName: ["http.host"],
  protocol: ["http.request.version"],
  requestTarget: ["raw.http.request.uri"],
  requestLine: ["http.request.method", '" "', "raw.http.request.uri", '" "', "http.request.version"],
};

const HEADERS = new Map([
  ["host", "http.host"],
  ["user-agent", "http.user_agent"],
  ["referer", "http.referer"],
  ["cookie", "http.cookie"],
]);

/** Cloudflare writes these on the way to the origin, so Apache never sees the client's. */
const REWRITTEN_HEADER = /^(?:cf-|cdn-loop$|x-forwarded-for$|true-client-ip$|accept-encoding$|connection$)/;

/** The fields that, one after another, make up a part. */
export function fieldsOf(part: Part): readonly string[] | undefined {
  if (part.kind === "literal") return [quote(part.text)];
  if (part.kind === "fact") return FACTS[part.name];
  if (part.kind === "requestHeader" && !REWRITTEN_HEADER.test(part.name))
    return [HEADERS.get(part.name) ?? `http.request.headers[${quote(part.name)}][0]`];
  if (part.kind !== "call" || (part.name !== "lower" && part.name !== "upper")) return undefined;
  const argument = subjectOf(part.argument);
  return argument === undefined ? undefined : [`${part.name}(${argument})`];
}

/** Every comparison with a header that was not sent is false, where Apache compares an empty string. */
export const canBeMissing = (source: string): boolean => source.includes("http.request.headers[");

export function subjectOf(value: Text): string | undefined {
  const parts = value.map(fieldsOf);
  if (!parts.every((fields) => fields !== undefined)) return undefined;
  const fields = parts.flat();
  if (fields.length < 2) return fields[0];
  return fields.some((field) => canBeMissing(field) || field.includes("concat("))
    ? undefined
    : `concat(${fields.join(", ")})`;
}

/**
 * Holds only where the path was sent just as Apache will match it: with nothing to decode or resolve.
 * Other spellings are left to the origin.
 */
export function isPlainPath({ hasRegex }: Plan): Expression {
  const raw = `raw.${PATH}`;
  if (hasRegex) return negate(compare(raw, "matches", String.raw`r"[^\w$.+!*'(),:;@=/~&-]|//|\./|\.$"`));
  const signs = ["%", "//", "./"].map((sign) => compare(raw, "contains", quote(sign)));
  return negate(or([...signs, term(`ends_with(${raw}, ".")`)]));
}
