import { ALWAYS, all, allOf, isSet, matches, not, onDisk, type Condition } from "../../flow/condition.js";
import { escapePath, escapeStray } from "../../flow/escape.js";
import { SAME_QUERY, type Action, type Setting, type Step } from "../../flow/flow.js";
import { capture, choice, fact, isFact, splitAt, text, type Text } from "../../flow/text.js";
import { transformStep } from "../../flow/transform.js";
import { flatMapped } from "../../lists.js";
import { asPathPrefix, pathPrefix } from "../../regex/path-prefix.js";
import { mayTakePageAlone } from "../../flow/prove/index-pages.js";
import type { Redirect } from "../site/site.js";
import type { PlanContext } from "./context.js";
import { takesSeenFolder } from "./serving/real-folders.js";
import { FOLDER_WITH_SLASH } from "./request-kinds.js";
import { escapeLiterals, escapeUrlLiterals } from "../../flow/url-text.js";

const MATCH = "redirect";
const REST = capture(MATCH, 1);

function matchOf({ from }: Redirect): { when: Condition; rest: Text } {
  if (!from) return { when: ALWAYS, rest: [] };
  if ("pattern" in from) return { when: matches(fact("path"), from.pattern, MATCH), rest: [] };
  return { when: matches(fact("path"), pathPrefix(from.prefix), MATCH), rest: REST };
}

function actionOf(redirect: Redirect, rest: Text): Action {
  const { status, from } = redirect;
  if (status < 300 || status > 399) return { kind: "refuse", status };
  // mod_alias glues the rest of the path and then the query to the very end, even after a `?` or a `#`.
  const whole = escapeLiterals(text(redirect.to, rest), escapeStray);
  const [address, fragment] = splitAt(whole, "#") ?? [whole];
  const [written, added] = splitAt(address, "?") ?? [address];
  const unescaped = (): Text => (splitAt(redirect.to, "?") ?? splitAt(redirect.to, "#"))?.[0] ?? redirect.to;
  const url = from && "pattern" in from ? escapeUrlLiterals(unescaped(), escapePath) : written;
  if (!fragment) {
    return {
      kind: "redirect",
      status,
      url,
      query: added ? { added, keepsOld: false } : SAME_QUERY,
      escapes: "path",
    };
  }
  const oldQuery = choice("query", [{ when: isSet(fact("query")), value: text("?", fact("query")) }]);
  return {
    kind: "redirect",
    status,
    url,
    query: { added: added ?? [], keepsOld: false },
    fragment: text(fragment, added ? [] : oldQuery),
    escapes: "path",
  };
}

/** `Redirect` and its relatives: a deeper folder's lines come first, and the first match wins. */
export function planRedirects({ sections }: PlanContext): Step[] {
  return flatMapped(sections.toReversed(), (section) =>
    (section.settings.redirects ?? []).map(({ value, origin }): Step => {
      const { when, rest } = matchOf(value);
      return { when: all(section.when, when), actions: [actionOf(value, rest)], origin };
    }),
  );
}

/** Apache follows a redirect for an index page's name even when there is no such page. */
export function redirectsOfIndexNames(
  { prover, assumptions }: PlanContext,
  redirects: readonly Step[],
  index: Setting<readonly string[]>,
): Step[] {
  const names = index.at(-1)?.value ?? [];
  const elsewhere = allOf(index.slice(0, -1).map(({ when }) => not(when)));
  const mayNameIndex = ({ when }: Step, name: string): boolean => {
    // A plain prefix that takes the index page takes its folder too, unless it spells the name out.
    const test = when.kind === "all" ? when.of.at(-1) : when;
    if (test?.kind !== "matches" || test.binds !== MATCH) return false;
    const plain = asPathPrefix(test.pattern);
    if (plain) return plain.prefix.endsWith(`/${name}`);
    return mayTakePageAlone(prover, test.pattern, [name]);
  };
  const steps = names.flatMap((name, at) => {
    const page = (candidate: string): Text => text(fact("documentRoot"), fact("path"), candidate);
    const noneSoFar = allOf(names.slice(0, at + 1).map((earlier) => not(onDisk("file", page(earlier)))));
    return redirects
      .filter((step) => step.actions[0]?.kind === "redirect" && mayNameIndex(step, name))
      .map((step) => {
        const moved = transformStep(step, {
          part: (part) => (isFact([part], "path") ? text(fact("path"), name) : undefined),
        });
        const reason = `Apache also applies this while looking for a folder's ${name}.`;
        const origin = step.origin && { ...step.origin, comments: [] };
        return { ...moved, when: all(FOLDER_WITH_SLASH, elsewhere, noneSoFar, moved.when), origin, reason };
      });
  });
  if (!assumptions) return steps;
  const needed = steps.filter(({ when }) => takesSeenFolder(prover, assumptions.disk, when, "/"));
  for (const { when } of steps.filter((step) => !needed.includes(step)))
    assumptions.state({ code: "no-redirected-index", covers: when });
  return needed;
}
