import {
  all,
  allOf,
  changesQuery,
  constantOf,
  escapePath,
  fact,
  isEmpty,
  isFact,
  isHost,
  isSet,
  leadingLiteral,
  matches,
  not,
  possibleValues,
  regex,
  text,
  transformText,
  type Case,
  type Condition,
  type Part,
  type Query,
  type Redirect,
  type Rewrite,
  type Text,
} from "../../../src/built-in.js";
import type { EdgeAnswer } from "../edge.js";
import { binderOf } from "./captures.js";
import { splitChoice } from "./choices.js";
import type { RuleAction } from "./document.js";
import { IS_HTTPS, schemeFact, type Expresser } from "./express-condition.js";
import { expressValue } from "./express-value.js";
import { LONGEST_EXPRESSION, type Plan } from "./plans.js";

export const REDIRECT_STATUSES = [301, 302, 307, 308];
const LONGEST_BODY = 2000;
const MOST_CHOICES = 16;

/** The text without choices, in each way that can happen. */
function choicesOf(value: Text, when: Condition, expresser: Expresser): Case<Text>[] {
  const cases = splitChoice(value);
  if (!cases) return [{ when, value }];
  return cases
    .slice(0, MOST_CHOICES)
    .map((chosen) => ({ when: all(when, chosen.when), value: chosen.value }))
    .filter((chosen) => expresser.prover.canHold(chosen.when))
    .flatMap((chosen) => choicesOf(chosen.value, chosen.when, expresser));
}

function queriesOf({ added, keepsOld }: Query, when: Condition, { prover }: Expresser): Case<Text>[] {
  if (!keepsOld) return [{ when, value: added }];
  return [
    { when: all(when, isEmpty(fact("query"))), value: added },
    { when: all(when, isSet(fact("query"))), value: text(added, "&", fact("query")) },
  ].filter((query) => prover.canHold(query.when));
}

/** Rules copy what Apache would escape, so a request with any of it is left to the origin. */
function needsNoEscaping(value: Text, when: Condition, { plan }: Expresser): Condition {
  const unsafe = regex(plan.hasRegex ? "[^\\w$.+!*'(),:;@=/~&-]" : "%");
  const sourceOf = (part: Part): Text =>
    part.kind === "capture" ? (binderOf(when, part.match)?.subject ?? [part]) : [part];
  const sources = value.flatMap((part) =>
    part.kind === "literal" || isFact([part], "requestTarget") ? [] : sourceOf(part),
  );
  return allOf(
    sources.flatMap((part) => {
      const source = isFact([part], "requestLine") ? fact("requestTarget") : [part];
      if (part.kind === "literal" || isHost(source) || isFact(source, "path") || isFact(source, "scheme"))
        return [];
      return [not(matches(source, isFact(source, "requestTarget") ? regex("%") : unsafe))];
    }),
  );
}

function wholeUrl(url: Text, when: Condition, { prover }: Expresser): Text | undefined {
  const values = possibleValues(prover, url, when);
  const isPath = leadingLiteral(url).startsWith("/") || prover.languages.isSubset(values, prover.shape("^/"));
  if (!isPath && prover.overlap(values, prover.shape("^/"))) return undefined;
  const whole = isPath ? text(fact("scheme"), "://", fact("hostName"), url) : url;
  const isHttps = [true, false].find((secure) => prover.implies(when, secure ? IS_HTTPS : not(IS_HTTPS)));
  if (isHttps === undefined) return whole;
  return transformText(whole, {
    part: (part) => (part.kind === "fact" ? schemeFact(part.name, isHttps) : undefined),
  });
}

/** One redirect may take several rules, and they may not cover it all. */
export function expressRedirect(
  redirect: Redirect,
  condition: Condition,
  expresser: Expresser,
): Case<RuleAction>[] {
  const { status, query, fragment, escapes } = redirect;
  const { prover } = expresser;
  if (!REDIRECT_STATUSES.includes(status)) return [];
  const keepsQuery = !changesQuery(query);
  const endings = (when: Condition): Case<Text>[] => {
    if (keepsQuery) return [{ when: fragment ? all(when, isEmpty(fact("query"))) : when, value: [] }];
    return queriesOf(query, when, expresser)
      .flatMap((made) => choicesOf(made.value, made.when, expresser))
      .flatMap((made) => {
        if (made.value.length === 0) return [made];
        // An empty query takes no question mark.
        const isFilled = !prover.languages.has(possibleValues(prover, made.value, made.when), "");
        const guard =
          escapes === "path-and-query" ? needsNoEscaping(made.value, made.when, expresser) : all();
        return [
          { when: all(made.when, guard, isFilled ? all() : isSet(made.value)), value: text("?", made.value) },
        ];
      });
  };
  return choicesOf(redirect.url, condition, expresser).flatMap((address) => {
    const url = wholeUrl(address.value, address.when, expresser);
    if (!url) return [];
    const guard = escapes === "nothing" ? all() : needsNoEscaping(address.value, address.when, expresser);
    return endings(all(address.when, guard)).flatMap(({ when, value }) => {
      const target = expressValue(text(url, value, fragment ? text("#", fragment) : []), when, expresser);
      if (!target) return [];
      const from_value = {
        status_code: status,
        target_url: target,
        preserve_query_string: keepsQuery && !fragment,
      };
      return [{ when, value: { action: "redirect", action_parameters: { from_value } } as const }];
    });
  });
}

export function expressRefusal(
  { status, body }: EdgeAnswer["action"] & { kind: "refuse" },
  plan: Plan,
): RuleAction | undefined {
  if (status === 403 && !body) return { action: "block" };
  const content = body ? constantOf(body) : status === 410 ? "Gone" : `Error ${status}`;
  if (!plan.hasBlockResponses || status < 400 || status > 499 || !content) return undefined;
  if (new TextEncoder().encode(content).length > LONGEST_BODY) return undefined;
  return {
    action: "block",
    action_parameters: { response: { status_code: status, content_type: "text/html", content } },
  };
}

export function expressRewrite(
  { path, query }: Rewrite,
  condition: Condition,
  expresser: Expresser,
): Case<RuleAction>[] {
  const encoded = path.map((part) =>
    part.kind === "literal" ? { ...part, text: escapePath(part.text) } : part,
  );
  const plain = all(condition, needsNoEscaping(path, condition, expresser));
  const queries = changesQuery(query)
    ? queriesOf(query, plain, expresser)
    : [{ when: plain, value: undefined }];
  return queries.flatMap(({ when, value }) => {
    const [newPath, newQuery] = [encoded, value].map((part) => part && expressValue(part, when, expresser));
    if (!newPath || (value && !newQuery)) return [];
    const uri = { path: newPath, ...(newQuery && { query: newQuery }) };
    const written = JSON.stringify(uri);
    // A rewrite's values can read only the URL's path and query.
    if (written.length > LONGEST_EXPRESSION || /http\.(?!request\.uri)|raw\.http/.test(written)) return [];
    return [{ when, value: { action: "rewrite", action_parameters: { uri } } as const }];
  });
}
