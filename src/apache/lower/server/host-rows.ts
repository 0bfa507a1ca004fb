import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { readSwitch } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { argumentAt, type Row, SERVER_ONLY } from "../directive-row.js";
import type { Place } from "../place.js";
import type { HostValues } from "./host-draft.js";
import { serverPath } from "./paths.js";

export type Reader<Value> = (argument: Argument, place: Place, directive: Directive) => Value | undefined;

/** A directive whose one argument gives one of the host's values. */
export const hostValue = <Key extends keyof HostValues>(
  key: Key,
  read: Reader<HostValues[Key]>,
  summary: string,
): Row => ({
  contexts: SERVER_ONLY,
  args: [1, 1],
  summary,
  lower: (directive, place) => {
    const value = read(argumentAt(directive, 0), place, directive);
    if (value !== undefined) place.host.values[key] = value;
  },
});

export const aSwitch = (argument: Argument, { report }: Place): boolean | undefined =>
  readSwitch(argument, report);

export const aPath = ({ value }: Argument, { run }: Place): string => serverPath(value, run);

export function aCount({ value, span }: Argument, { report }: Place): number | undefined {
  if (/^\d{1,15}$/.test(value)) return Number(value);
  report(lowerDiagnostics["argument-invalid"](span, value, "a whole number"));
  return undefined;
}

const SECONDS: Readonly<Record<string, number>> = { ms: 0.001, s: 1, mi: 60, h: 3600 };

/** In seconds, rounded up. */
export function aDuration({ value, span }: Argument, { report }: Place): number | undefined {
  const [, count, unit = "s"] = /^(\d{1,9})(ms|s|mi|h)?/.exec(value.toLowerCase()) ?? [];
  if (count !== undefined) return Math.ceil(Number(count) * (SECONDS[unit] ?? 1));
  report(lowerDiagnostics["argument-invalid"](span, value, "a number of seconds"));
  return undefined;
}
