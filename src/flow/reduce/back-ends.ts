import { all, ALWAYS, type Case, type Condition } from "../condition.js";
import { conditionKey } from "../keys.js";
import type { BackEndTls, Proxying } from "../proxying.js";
import { leadingLiteral, type Text } from "../text.js";
import { toBytes } from "../../regex/bytes.js";
import { matchPattern } from "../../regex/match-pattern.js";
import type { Prover } from "../prove/prover.js";

/** What is replaced in a back end's response headers. */
export type Reversals = Pick<Proxying, "locations" | "cookieDomains" | "cookiePaths">;

/** Those that hold everywhere, and those whose own condition passes the test. */
export function reversalsWhere(proxying: Reversals, applies: (when: Condition) => boolean): Reversals {
  const kept = (name: keyof Reversals) => proxying[name].filter(({ when }) => !when || applies(when));
  return {
    locations: kept("locations"),
    cookieDomains: kept("cookieDomains"),
    cookiePaths: kept("cookiePaths"),
  };
}

/** Splits some requests by what is replaced in their answers. The first case that holds counts. */
export function reversalCases(prover: Prover, proxying: Reversals, requests: Condition): Case<Reversals>[] {
  const { locations, cookieDomains, cookiePaths } = proxying;
  const sections = new Map(
    [...locations, ...cookieDomains, ...cookiePaths].flatMap(({ when }) =>
      when ? [[conditionKey(when), when]] : [],
    ),
  );
  let parts = [ALWAYS];
  for (const section of sections.values()) {
    parts = parts.flatMap((part) => {
      const within = all(requests, part);
      const splits = prover.canHold(all(within, section)) && !prover.implies(within, section);
      return splits ? [all(part, section), part] : [part];
    });
  }
  return parts.map((when) => ({
    when,
    value: reversalsWhere(proxying, (section) => prover.implies(all(requests, when), section)),
  }));
}

export function backEndTls({ tls = [] }: Proxying, url: Text): BackEndTls {
  const start = toBytes(leadingLiteral(url));
  return tls
    .filter(({ urls }) => !urls || Array.isArray(matchPattern(urls, start)))
    .reduce<BackEndTls>((merged, entry) => ({ ...merged, ...entry }), {});
}
