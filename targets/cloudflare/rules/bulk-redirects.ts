import {
  changesQuery,
  constantOf,
  escapePath,
  fixedPrefix,
  isHost,
  literal,
  regex,
  sequence,
  START,
  text,
  transformText,
  type Condition,
  type Prover,
  type Redirect,
  type Span,
  type Text,
} from "../../../src/built-in.js";
import { binderOf, marginsOf } from "./captures.js";
import type { ListRedirect, RedirectList, Rule } from "./document.js";
import { REDIRECT_STATUSES } from "./express-action.js";
import { schemeFact } from "./express-condition.js";
import { and, compare, printExpression, type Expression } from "./expression.js";
import type { Plan } from "./plans.js";
import { describe, fits, refOf } from "./rule-list.js";

const KEY = "http.request.full_uri";
const MOST_SLASHES = 15;

export interface Row {
  readonly path: string;
  readonly takesSubpaths: boolean;
  readonly redirect: Redirect;
}

/** A redirect of a path and all below it, as `Redirect` makes. `match` is the test that the row stands for. */
export function subpathRow(
  redirect: Redirect,
  when: Condition,
  { languages }: Prover,
): (Row & { match: Condition }) | undefined {
  const last = redirect.url.at(-1);
  const match = last?.kind === "capture" ? binderOf(when, last.match) : undefined;
  if (last?.kind !== "capture" || match?.subject[0]?.kind !== "fact" || match.subject[0].name !== "path")
    return undefined;
  const path = fixedPrefix(match.pattern);
  const margins = marginsOf(match.pattern, last.group);
  const url = redirect.url.slice(0, -1);
  const end = url.at(-1);
  if (
    match.subject.length > 1 ||
    escapePath(path) !== path ||
    path.length < 2 ||
    path.split("/").length > MOST_SLASHES
  )
    return undefined;
  // Cloudflare tidies the slash where the target meets the rest of the path, and Apache does not.
  if (
    margins?.before !== path.length ||
    margins.after > 0 ||
    end?.kind !== "literal" ||
    end.text.endsWith("/") !== path.endsWith("/")
  )
    return undefined;
  const below = languages.matching(
    sequence(START, literal(path), regex(path.endsWith("/") ? "" : "(?:/|$)")),
  ).over;
  if (!languages.isSubset(below, languages.matching(match.pattern).under)) return undefined;
  return { path, takesSubpaths: true, redirect: { ...redirect, url }, match };
}

/** The list's items for a row, unless its target depends on more than the site's name. */
export function itemsFor(
  { path, takesSubpaths, redirect }: Row,
  names: readonly string[],
): ListRedirect[] | undefined {
  const { status, url, query, fragment } = redirect;
  const added = constantOf(query.added);
  if (!REDIRECT_STATUSES.includes(status) || fragment || added === undefined) return undefined;
  if (added && (query.keepsOld || takesSubpaths)) return undefined;
  const items: ListRedirect[] = [];
  for (const name of names) {
    const [plain, secure] = [false, true].map((isHttps) => {
      const part = (read: Text[number]): Text | undefined =>
        isHost([read]) ? text(name) : read.kind === "fact" ? schemeFact(read.name, isHttps) : undefined;
      const target = constantOf(transformText(url, { part }));
      return target?.startsWith("/") ? `${isHttps ? "https" : "http"}://${name}${target}` : target;
    });
    if (!plain || !secure || !/^https?:\/\/[^?#]+$/.test(plain)) return undefined;
    const targets: Record<string, string> =
      plain === secure ? { "": plain } : { "http://": plain, "https://": secure };
    for (const [scheme, target] of Object.entries(targets))
      items.push({
        source_url: scheme + name + escapePath(path),
        target_url: added ? `${target}?${added}` : target,
        status_code: status,
        preserve_query_string: !changesQuery(query),
        include_subdomains: false,
        subpath_matching: takesSubpaths,
        preserve_path_suffix: takesSubpaths,
      });
  }
  return items;
}

interface Draft {
  readonly name: string;
  readonly expression: string;
  readonly items: Map<string, ListRedirect>;
  readonly spans: (Span | undefined)[];
}

/** One list for each condition. An item is right whenever its list's condition holds, so order plays no part. */
export class BulkRedirects {
  readonly #drafts = new Map<string, Draft>();
  #itemCount = 0;

  constructor(private readonly plan: Plan) {}

  add(items: readonly ListRedirect[], condition: Expression, span: Span | undefined): boolean {
    if (condition === false || this.#itemCount + items.length > this.plan.listItems) return false;
    const key = printExpression(condition);
    let draft = this.#drafts.get(key);
    if (!draft) {
      const name = `a2n_redirects_${this.#drafts.size + 1}`;
      const expression = printExpression(and([compare(KEY, "in", `$${name}`), condition]));
      if (this.#drafts.size >= this.plan.lists || !fits(expression)) return false;
      draft = { name, expression, items: new Map(), spans: [] };
      this.#drafts.set(key, draft);
    }
    const listed = draft.items;
    if (items.some((item) => listed.has(item.source_url))) return false;
    for (const item of items) listed.set(item.source_url, item);
    draft.spans.push(span);
    this.#itemCount += items.length;
    return true;
  }

  lists(): RedirectList[] {
    return [...this.#drafts.values()].map(({ name, items }) => ({
      name,
      kind: "redirect",
      items: [...items.values()].map((redirect) => ({ redirect })),
    }));
  }

  rules(): Rule[] {
    return [...this.#drafts.values()].map(({ name, expression, spans }) => ({
      ref: refOf(name),
      description: describe(spans),
      expression,
      action: "redirect",
      action_parameters: { from_list: { name, key: KEY } },
    }));
  }
}
