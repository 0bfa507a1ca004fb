import {
  all,
  ALWAYS,
  fact,
  hasFact,
  isAlways,
  matches,
  readByCondition,
  regex,
  testsOnly,
  type Case,
  type Condition,
} from "../../../src/built-in.js";
import type { Builder, LocationSetting } from "../tree/builder.js";
import { stockNamesFor } from "./media-types.js";
import { directive, group, type Node } from "../tree/tree.js";

const OFF = [directive("gzip", "off")];
const PLAIN_SCRIPT = matches(fact("fileName"), regex("^[^.]*\\.php$"));

function turnOn(compressedTypes: readonly string[]): Node[] {
  if (compressedTypes.length === 0) return [];
  const types = new Set(compressedTypes.flatMap((type) => [type, ...stockNamesFor(type)]));
  types.delete("text/html");
  // A longer name would not fit the bucket of NGINX's table of types.
  const listed = types.has("*")
    ? ["*"]
    : [...types].filter((type) => type.length <= 46 && !type.includes("*"));
  return [
    group([
      directive("gzip", "on"),
      directive("gzip_vary", "on"),
      directive("gzip_proxied", "any"),
      ...(listed.length > 0 ? [directive("gzip_types", ...listed)] : []),
    ]),
  ];
}

function waitsForResponse(when: Condition): boolean {
  const reads = readByCondition(when);
  return hasFact(reads, "contentType", "status") || reads.some(({ kind }) => kind === "responseHeader");
}

/**
 * NGINX does not see a Content-Encoding that `add_header` sets, and would compress such a file again. That holds
 * for a site without compression too, since a stock nginx.conf turns it on.
 */
export function compressionSetting({ host, prover }: Builder): LocationSetting {
  const { compressedTypes, headers, skipsCompression = [] } = host.response;
  const on = turnOn(compressedTypes);
  const encoded = headers
    .filter(({ name, kind }) => /^content-encoding$/i.test(name) && kind !== "unset" && kind !== "edit")
    .filter(({ when }) => !waitsForResponse(when))
    .map(({ when, origin }): Case<Node[]> => ({ when, value: OFF, origin }));
  const stated = skipsCompression.map((entry) => ({ ...entry, value: entry.value ? OFF : on }));
  // What rules decide comes first, as their forced types do, so that one location serves for both.
  const isByName = ({ when }: Case<unknown>): boolean => testsOnly(when, "path", "fileName");
  const firstByName = stated.findIndex(isByName);
  const cases = [...stated.toSpliced(Math.max(firstByName, 0), 0, ...encoded), { when: ALWAYS, value: on }];
  const forScripts = cases.some(
    (entry) =>
      entry.value === OFF &&
      !isAlways(entry.when) &&
      isByName(entry) &&
      prover.canHold(all(entry.when, PLAIN_SCRIPT)),
  );
  return { cases, forScripts };
}
