// What Cloudflare's documentation says that it would refuse in a `rules` document.
import { compileExpression } from "./compile-expression.js";
import { splitUrl } from "./fields.js";
import { nodesIn, parseExpression } from "./parse-expression.js";

export const PLANS = {
  free: { rules: 10, blocks: 5, entries: 10_000, lists: 5, listRules: 15, regex: false, ownBlock: false },
  pro: { rules: 25, blocks: 20, entries: 25_000, lists: 5, listRules: 15, regex: false, ownBlock: true },
  business: { rules: 50, blocks: 100, entries: 50_000, lists: 5, listRules: 15, regex: true, ownBlock: true },
  enterprise: {
    rules: 300,
    blocks: 1000,
    entries: 1e6,
    lists: 25,
    listRules: 50,
    regex: true,
    ownBlock: true,
  },
};

/** Each phase's action, the quota that its rules count towards, and that quota's size in `PLANS`. */
const PHASES = {
  http_request_dynamic_redirect: ["redirect", "Single Redirects", "rules"],
  http_request_transform: ["rewrite", "Transform Rules", "rules"],
  http_request_firewall_custom: ["block", "WAF rules", "blocks"],
  http_request_redirect: ["redirect", "Bulk Redirect rules", "listRules"],
  http_request_late_transform: ["rewrite", "Transform Rules", "rules"],
  http_request_cache_settings: ["set_cache_settings", "Cache Rules", "rules"],
  http_response_headers_transform: ["rewrite", "Transform Rules", "rules"],
};

const MAX_LENGTH = 4096;
const REDIRECT_STATUSES = [undefined, 301, 302, 307, 308];
const VALUE_FUNCTIONS = {
  regex_replace: ["target", "rewrite", "header"],
  to_string: ["target", "rewrite", "header"],
  wildcard_replace: ["target", "rewrite"],
};
const REWRITE_FIELDS = /^(?:raw\.)?http\.request\.(?:uri|headers)/;
const FIXED_RESPONSE_HEADERS = /^(?:(?:x-)?cf-.*|server)$/i;
const FIXED_REQUEST_HEADERS =
  /^(?:(?:x-)?cf-.*|cookie|host|accept-encoding|x-forwarded-(?:for|proto)|x-real-ip|true-client-ip)$/i;

const isReplace = ({ kind, name }) => kind === "call" && name.endsWith("_replace");

function* expressionProblems(source: string, use: string, { plan, phase, lists }) {
  const type = use === "filter" ? "boolean" : "string";
  if (source.length > MAX_LENGTH) yield `an expression of ${source.length} characters`;
  try {
    compileExpression(source, type);
  } catch (error) {
    return yield `invalid expression: ${error.message ?? error}`;
  }
  const nodes = nodesIn(parseExpression(source, type));
  const regexes = nodes.filter(({ operator, name }) => operator === "matches" || name === "regex_replace");
  if (regexes.length > (plan.regex ? 64 : 0)) yield `more regexes than the plan allows: ${regexes.length}`;
  for (const { kind, name, list, key } of nodes) {
    if (kind === "listed" && !lists.some((one) => one.name === list)) yield `no list is named ${list}`;
    if (VALUE_FUNCTIONS[name]?.includes(use) === false) yield `${name} in a ${use}`;
    if (kind !== "field") continue;
    if (use === "rewrite" && !REWRITE_FIELDS.test(name)) yield `${name} in a rewrite`;
    if (name.startsWith("http.response") && !phase.startsWith("http_response"))
      yield `${name} in a request phase`;
    if (/[A-Z]/.test(key ?? "")) yield `the header name ${key} is not in lower case`;
  }
  if (use !== "target" && use !== "rewrite") return;
  for (const name of ["concat", "regex_replace", "wildcard_replace"])
    if (nodes.filter((node) => node.name === name).length > 1) yield `${name} more than once`;
  for (const { args } of nodes.filter(isReplace)) {
    if (nodesIn(args[0]).some(isReplace)) yield "nested replace functions";
    const references = [...args[2].value.replaceAll("$$", "").matchAll(/\$\{(\d+)\}/g)];
    if (references.length > 8 || references.some(([, at]) => at > 8)) yield "more than 8 references";
  }
}

function* valueProblems({ value, expression }, use: string, context) {
  if ((value === undefined) === (expression === undefined)) yield `a ${use} needs a value or an expression`;
  if (expression !== undefined) yield* expressionProblems(expression, use, context);
}

function* ruleProblems({ expression, action, action_parameters = {} }, context) {
  const { from_value, from_list, uri = {}, response, headers = {} } = action_parameters;
  const { phase, plan, lists } = context;
  if (action !== PHASES[phase][0]) yield `the action ${action} in this phase`;
  yield* expressionProblems(expression, "filter", context);
  if (from_value) {
    if (!REDIRECT_STATUSES.includes(from_value.status_code)) yield `the status ${from_value.status_code}`;
    yield* valueProblems(from_value.target_url, "target", context);
  }
  if (from_list && !lists.some(({ name }) => name === from_list.name))
    yield `no list is named ${from_list.name}`;
  for (const part of Object.values(uri)) yield* valueProblems(part, "rewrite", context);
  if (Object.values(uri).flatMap(Object.values).join("").length > MAX_LENGTH) yield "too long a rewrite";
  if (response && !plan.ownBlock) yield "a custom block response";
  if (response && !(response.status_code >= 400 && response.status_code < 500))
    yield `the status ${response.status_code}`;
  if (response && Buffer.byteLength(response.content) > 2048) yield "a block response over 2 KB";
  const isResponse = phase.startsWith("http_response");
  for (const [name, change] of Object.entries(headers)) {
    if ((isResponse ? FIXED_RESPONSE_HEADERS : FIXED_REQUEST_HEADERS).test(name)) yield `the header ${name}`;
    if (change.operation === "add" && !isResponse) yield "adding to a request header";
    if (change.operation !== "remove") yield* valueProblems(change, "header", context);
  }
}

function* listProblems({ name, items }) {
  if (!/^[a-z\d_]{1,50}$/.test(name)) yield `the list name ${name}`;
  const seen = new Set();
  for (const { redirect } of items) {
    const { source_url, target_url, status_code, preserve_query_string, subpath_matching } = redirect;
    const { host, path } = splitUrl(source_url);
    if (!/^[a-z\d.-]+$/i.test(host) || /[?#]/.test(source_url)) yield `the source ${source_url}`;
    if (seen.has(source_url)) yield `the source ${source_url} twice`;
    seen.add(source_url);
    if (subpath_matching && path.split("/").length > 17) yield `over 16 slashes in ${source_url}`;
    if (!/^https?:\/\/[^/]/.test(target_url)) yield `the target ${target_url}`;
    if (preserve_query_string && target_url.includes("?")) yield `two queries for ${target_url}`;
    if (!REDIRECT_STATUSES.includes(status_code)) yield `the status ${status_code}`;
  }
}

export function brokenLimits({ rulesets, lists }, planName: string): string[] {
  const plan = PLANS[planName];
  const problems = lists.flatMap((list) => [...listProblems(list)]);
  if (lists.length > plan.lists) problems.push(`${lists.length} lists`);
  if (lists.flatMap(({ items }) => items).length > plan.entries) problems.push("too many list entries");
  if (new Set(rulesets.map(({ phase }) => phase)).size < rulesets.length) problems.push("a phase twice");
  const used = {};
  for (const { phase, rules } of rulesets) {
    if (!PHASES[phase]) return [...problems, `the model has no phase ${phase}`];
    const [, quota, size] = PHASES[phase];
    used[quota] = (used[quota] ?? 0) + rules.length;
    if (used[quota] > plan[size]) problems.push(`${used[quota]} ${quota}`);
    rules.forEach((rule, at) => {
      for (const problem of ruleProblems(rule, { phase, plan, lists }))
        problems.push(`${phase}[${at}]: ${problem}`);
    });
  }
  return problems;
}
