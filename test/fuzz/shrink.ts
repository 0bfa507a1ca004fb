import { parseProbe } from "../../src/commands/verify/requests/probe.js";
import type { Difference } from "../../src/commands/verify/tally.js";
import { compareCase } from "./compare-case.js";
import { modelOf, type Case, type Target } from "./random-case.js";

/** A section, a rule with its conditions, or a line. The engine and its base stay. */
const PIECE = /^(?:<[^]*?^<\/.*|(?:RewriteCond .*\n)*(?!Rewrite(?:Engine|Base|Cond)).+)\n/gm;

const answers = ({ apache, target }: Difference) => JSON.stringify([apache, target]);

/**
 * Drops the lines that play no part in a request. Starting servers is slow, so the interpreter chooses the lines and
 * the servers only confirm. Where they do not, the site stays whole.
 */
export async function shrink(site: Case, to: Target, difference: Difference): Promise<Case> {
  const probe = parseProbe(difference.request, "the request");
  const story = (one: Case) => {
    const { answer, passes } = modelOf(one)(probe);
    return JSON.stringify(
      [answer, passes.map(({ kind, path, query }) => [kind, path, query])],
      (key, value) => (key === "origin" ? undefined : value),
    );
  };
  const whole = story(site);
  let short: Case = { ...site, requests: [difference.request] };
  for (const [path, text] of Object.entries(site.texts)) {
    for (const { 0: piece, index } of [...text.matchAll(PIECE)].reverse()) {
      const rest = short.texts[path].slice(0, index) + short.texts[path].slice(index + piece.length);
      const shorter = { ...short, texts: { ...short.texts, [path]: rest } };
      if (story(shorter) === whole) short = shorter;
    }
  }
  const { differences, warnings } = await compareCase(short, to);
  return warnings.length === 0 && differences.map(answers).includes(answers(difference)) ? short : site;
}
