import type { Report } from "../../../diagnostics/diagnostic.js";
import { NO_PROXYING, type Pool, type Proxying, type Replacement } from "../../../flow/proxying.js";
import { dropLeading, leadingLiteral, text } from "../../../flow/text.js";
import { toBytes } from "../../../regex/bytes.js";
import { fixedPrefix } from "../../../regex/inspect-pattern.js";
import { matchPattern } from "../../../regex/match-pattern.js";
import type { ProxyRule } from "../../site/mapping.js";
import type { Selector, Stated } from "../../site/site.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { originOf } from "../place.js";
import { originUrl, parseBackEnd, poolNameIn, speaksHttp } from "./back-ends.js";
import { inheritedValues, type Lineage, type PoolDraft, type ProxySwitch } from "./host-draft.js";
import { withoutTrailingSlash } from "./paths.js";

interface Balancer {
  readonly pool: Pool;
  /** What the members' URLs have after their host. */
  readonly path: string;
  readonly memberUrls: readonly string[];
}

function toBalancer(name: string, draft: PoolDraft, report: Report): Balancer | undefined {
  const members = draft.members.flatMap((member) => {
    const backEnd = parseBackEnd(member.url);
    if (!backEnd || !speaksHttp(backEnd)) return [];
    return { ...member, url: originUrl(backEnd), path: withoutTrailingSlash(backEnd.path) };
  });
  const [first] = members;
  if (!first) return undefined;
  if (members.some(({ path }) => path !== first.path)) {
    const remedy = `Every member is asked for "${first.path}/". Serve the application at one path on all of them.`;
    const what = "A balancer whose members have different paths";
    report(lowerDiagnostics["directive-untranslated"](draft.directive.span, what, remedy));
  }
  const pool: Pool = {
    name,
    members: members.map(({ url, weight, isSpare }) => ({ url, weight, isSpare })),
    picks: draft.picks ?? "in-turn",
    stickyCookie: draft.stickyCookie,
    origin: originOf(draft.directive),
  };
  return { pool, path: first.path, memberUrls: members.map(({ url, path }) => url + path) };
}

function balancersOf(lineage: Lineage, report: Report): Map<string, Balancer> {
  const drafts = new Map<string, PoolDraft>();
  for (const [name, draft] of lineage.flatMap(({ pools }) => [...pools])) {
    const inherited = drafts.get(name);
    drafts.set(name, { ...inherited, ...draft, members: [...(inherited?.members ?? []), ...draft.members] });
  }
  const balancers = new Map<string, Balancer>();
  for (const [name, draft] of drafts) {
    const balancer = toBalancer(name, draft, report);
    if (balancer) balancers.set(name, balancer);
  }
  return balancers;
}

type Balancers = ReadonlyMap<string, Balancer>;

function withMemberPath(rule: Stated<ProxyRule>, balancers: Balancers, report: Report): Stated<ProxyRule> {
  const {
    value: { from, to },
    origin,
  } = rule;
  const name = to.kind === "http" ? poolNameIn(leadingLiteral(to.url)) : undefined;
  if (to.kind !== "http" || name === undefined) return rule;
  const start = `balancer://${name}`;
  const balancer = balancers.get(name);
  if (!balancer) {
    if (origin)
      report(lowerDiagnostics["back-end-untranslatable"](origin.span, `${start}, which has no HTTP member,`));
    return { value: { from, to: { kind: "untranslatable" } }, origin };
  }
  const url = text(start, balancer.path, dropLeading(to.url, start.length));
  return { value: { from, to: { ...to, url } }, origin };
}

function forEachMember(replacement: Replacement, balancers: Balancers): Replacement[] {
  const name = poolNameIn(replacement.from);
  if (name === undefined) return [replacement];
  const rest = replacement.from.slice(`balancer://${name}`.length);
  return (balancers.get(name)?.memberUrls ?? []).map((url) => ({ ...replacement, from: url + rest }));
}

function covers(selector: Selector, { from, to }: ProxyRule): boolean {
  if (selector.kind === "proxy") {
    return (
      to.kind === "http" && Array.isArray(matchPattern(selector.pattern, toBytes(leadingLiteral(to.url))))
    );
  }
  if (selector.kind !== "location") return false;
  if ("pattern" in selector.url) return "pattern" in from && from.pattern === selector.url.pattern;
  const start = "prefix" in from ? from.prefix : fixedPrefix(from.pattern);
  return `${start}/`.startsWith(`${withoutTrailingSlash(selector.url.prefix)}/`);
}

/** A host has one value for all its back ends, so a section's counts only when they all end up agreeing. */
function settleSwitch(
  name: ProxySwitch,
  lineage: Lineage,
  rules: readonly ProxyRule[],
  report: Report,
): boolean {
  const general = inheritedValues(lineage)[name] ?? NO_PROXYING[name];
  const sections = lineage
    .flatMap(({ sectionSwitches }) => sectionSwitches)
    .filter((each) => each.name === name);
  const deciding = rules.map((rule) => sections.findLast(({ selector }) => covers(selector, rule)));
  const values = new Set(deciding.map((section) => section?.isOn ?? general));
  const [settled = general] = values.size === 1 ? values : [];
  for (const { isOn, directive } of sections) {
    if (isOn === settled) continue;
    const remedy =
      "It can only hold for a whole host. Move it there, or give this back end a host of its own.";
    report(
      lowerDiagnostics["directive-untranslated"](directive.span, `${directive.name} in a section`, remedy),
    );
  }
  return settled;
}

/** Apache tries a host's own before those of its sections. */
const inTriedOrder = (list: readonly Replacement[]): Replacement[] =>
  list.toSorted((a, b) => Number(a.when !== undefined) - Number(b.when !== undefined));

function tlsOf(lineage: Lineage, report: Report): Proxying["tls"] {
  const tls = lineage
    .flatMap(({ backEndTls }) => backEndTls)
    .toSorted((a, b) => Number(a.urls !== undefined) - Number(b.urls !== undefined));
  if (tls.some(({ verifies }) => verifies)) {
    const remedy =
      "The target checks the name and dates of every certificate that it verifies. Give the back end one that passes.";
    for (const { span, name } of lineage.flatMap(({ waivedPeerChecks }) => waivedPeerChecks))
      report(lowerDiagnostics["directive-untranslated"](span, `${name} off`, remedy));
  }
  return tls.length > 0 ? tls : undefined;
}

function encodedSlashesOf(
  lineage: Lineage,
  rules: readonly ProxyRule[],
  report: Report,
): Proxying["encodedSlashes"] {
  const { value, origin } = inheritedValues(lineage).encodedSlashes ?? {};
  const isAllByPrefix =
    rules.length > 0 &&
    rules.every(({ from }) => "prefix" in from) &&
    lineage.every(({ rewrittenTo }) => rewrittenTo.length === 0);
  if (value === "kept" && origin && !isAllByPrefix) {
    const remedy =
      "Only a ProxyPass with a prefix keeps %2F. Rules, other back ends and PATH_INFO get a slash; a script can read REQUEST_URI.";
    report(lowerDiagnostics["directive-untranslated"](origin.span, "AllowEncodedSlashes NoDecode", remedy));
  }
  return value === "refused" ? undefined : value;
}

export function proxyingOf(
  lineage: Lineage,
  report: Report,
): { readonly proxyRules: Stated<ProxyRule>[]; readonly proxying: Proxying } {
  const balancers = balancersOf(lineage, report);
  // The last <Location> that fits comes before all else; then the main server's rules come before the host's.
  const proxyRules = [
    ...lineage.flatMap((host) => host.proxyRules.located).reverse(),
    ...lineage.flatMap((host) => host.proxyRules.plain),
  ].map((rule) => withMemberPath(rule, balancers, report));
  for (const { url, span } of lineage.flatMap(({ rewrittenTo }) => rewrittenTo)) {
    const path = balancers.get(poolNameIn(url) ?? "")?.path;
    if (!path) continue;
    const remedy = `Move "${path}" from each BalancerMember into the rule's URL.`;
    report(lowerDiagnostics["directive-untranslated"](span, "The path of this balancer's members", remedy));
  }
  const passed = proxyRules.map(({ value }) => value).filter(({ to }) => to.kind === "http");
  const values = inheritedValues(lineage);
  const timeout = Math.max(
    values.proxyTimeoutSeconds ?? values.timeoutSeconds ?? 0,
    ...lineage.flatMap(({ backEndTimeouts }) => backEndTimeouts),
  );
  const replacements = lineage.map((host) => host.replacements);
  const proxying: Proxying = {
    pools: [...balancers.values()].map(({ pool }) => pool),
    locations: inTriedOrder(replacements.flatMap(({ locations }) => locations)).flatMap((each) =>
      forEachMember(each, balancers),
    ),
    cookieDomains: inTriedOrder(replacements.flatMap(({ cookieDomains }) => cookieDomains)),
    cookiePaths: inTriedOrder(replacements.flatMap(({ cookiePaths }) => cookiePaths)),
    keepsHost: settleSwitch("keepsHost", lineage, passed, report),
    addsHeaders: settleSwitch("addsHeaders", lineage, passed, report),
    replacesErrors: settleSwitch("replacesErrors", lineage, passed, report),
    passesWebSockets: lineage.some(({ passesWebSockets }) => passesWebSockets),
    timeoutSeconds: timeout > 0 ? timeout : undefined,
    encodedSlashes: encodedSlashesOf(lineage, passed, report),
    tls: tlsOf(lineage, report),
  };
  return { proxyRules, proxying };
}
