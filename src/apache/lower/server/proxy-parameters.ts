import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";
import type { Place } from "../place.js";
import type { PoolDraft } from "./host-draft.js";
import { aDuration } from "./host-rows.js";

export function poolOf(name: string, directive: Directive, { host }: Place): PoolDraft {
  const pool = host.pools.get(name) ?? { members: [], directive };
  host.pools.set(name, pool);
  return pool;
}

const ADVICE: ReadonlyMap<string, string> = new Map([
  [
    "nocanon",
    "The back end gets the path decoded and encoded again. For the raw one, use ProxyPass with a prefix.",
  ],
  ["noquery", "The back end gets the query as well. Drop it with a RewriteRule that has [P,QSD]."],
  ["interpolate", "Variables in the URL stay as written. Use a RewriteRule with [P] and %{ENV:NAME}."],
  ["mapping", "Paths are matched without regard to ;parameters. Check the access rules that relied on it."],
]);

interface MemberParameters {
  weight: number;
  isSpare: boolean;
  isDisabled: boolean;
}

/** Applies the `key=value` words after a back end's URL, and gives those that describe a pool's member. */
export function lowerParameters(
  words: readonly Argument[],
  pool: PoolDraft | undefined,
  place: Place,
): MemberParameters {
  const { host, report } = place;
  const member = { weight: 1, isSpare: false, isDisabled: false };
  for (const { value: word, span } of words) {
    const [written = "", value = ""] = word.split("=");
    const key = written.toLowerCase();
    const advice = ADVICE.get(key);
    if (key === "upgrade") host.passesWebSockets = true;
    else if (key === "timeout" && !pool) host.backEndTimeouts.push(aDuration({ value, span }, place) ?? 0);
    else if (key === "loadfactor") member.weight = Math.min(Math.max(Math.round(Number(value)) || 1, 1), 100);
    else if (key === "lbset") member.isSpare ||= Number(value) > 0;
    else if (key === "status") {
      const turnedOn = value.replace(/-[a-z]*/gi, "");
      member.isSpare ||= /[HR]/i.test(turnedOn);
      member.isDisabled = /[DS]/i.test(turnedOn);
    } else if (key === "lbmethod" && pool)
      pool.picks = /^byrequests$/i.test(value) ? "in-turn" : "least-busy";
    else if (key === "stickysession" && pool) pool.stickyCookie = value.replace(/\|.*/s, "");
    else if (advice !== undefined) report(lowerDiagnostics["directive-untranslated"](span, key, advice));
    else {
      const reason = "It tunes Apache's connections to the back end; the target manages its own.";
      report(lowerDiagnostics["directive-harmless"](span, `The parameter ${key}`, reason));
    }
  }
  return member;
}
