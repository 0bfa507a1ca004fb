import type { Observation } from "../commands/verify/answers/observation.js";
import type { VerifyResult } from "../commands/verify/tally.js";
import type { DisplayPath } from "./print-diagnostics.js";

/** Headers on which both agree are left unsaid. */
function describe(
  { status, location, served, query, pathInfo, given = {}, headers = {} }: Observation,
  other: Observation,
): string {
  return [
    location ? `${status} to ${location}` : String(status),
    served,
    pathInfo && `path info ${pathInfo}`,
    query && `query ${query}`,
    ...Object.entries(given).map(
      ([name, value]) => other.given && other.given[name] !== value && `${name}=${value}`,
    ),
    ...Object.entries(headers).map(([name, value]) => other.headers?.[name] !== value && `${name}: ${value}`),
  ]
    .filter(Boolean)
    .join(", ");
}

/** A comparison as lines for a person. `before` and `after` name the two servers. */
export function describeDifferences(
  { asked, leftOut, differences }: VerifyResult,
  [before, after]: readonly [string, string],
  displayPath: DisplayPath,
): string[] {
  const each = differences.flatMap(({ request, apache, target, source, assumptions = [] }) => [
    request,
    `  ${before.padEnd(7)} ${describe(apache, target)}`,
    `  ${after.padEnd(7)} ${describe(target, apache)}`,
    ...(source ? [`  Source  ${displayPath(source.file)}:${source.line}`] : []),
    ...assumptions.map(
      (assumption) => `  Assumed ${assumption}. Convert with --exact if this request matters.`,
    ),
    "",
  ]);
  return [
    ...each,
    `Requests: ${asked} compared, ${asked - differences.length} the same, ${differences.length} different, ${leftOut} left out.`,
  ];
}
