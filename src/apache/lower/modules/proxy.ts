import { matches } from "../../../flow/condition.js";
import type { Replacement } from "../../../flow/proxying.js";
import { constantOf, fact, text } from "../../../flow/text.js";
import { hasWildcard } from "../../../paths.js";
import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { fromGlob, sequence, startingWith } from "../../../regex/build-pattern.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";
import { MAPPING_MATCH, type ProxyRule, type UrlMatch } from "../../site/mapping.js";
import type { Selector } from "../../site/site.js";
import { readKeyword, readReplacement } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import {
  argumentAt,
  type DirectiveTable,
  NOT_IN_ACCESS_FILE,
  type Row,
  SERVER_ONLY,
} from "../directive-row.js";
import { defineDraft, isServerWide, originOf, type Place, stated } from "../place.js";
import { matchSection, namedSection } from "../sections.js";
import {
  backEndUrl,
  fastCgiAddress,
  originUrl,
  parseBackEnd,
  poolNameIn,
  speaksHttp,
} from "../server/back-ends.js";
import type { ProxySwitch } from "../server/host-draft.js";
import { aDuration, aSwitch, hostValue } from "../server/host-rows.js";
import { withoutTrailingSlash } from "../server/paths.js";
import { lowerParameters, poolOf } from "../server/proxy-parameters.js";
import { readUrlMatch } from "./alias-paths.js";

function noteScriptFolder(path: string, from: UrlMatch, { span }: Argument, { host }: Place): void {
  const fixed = withoutTrailingSlash(path.replace(/\$\d.*/s, ""));
  const prefix = "prefix" in from ? withoutTrailingSlash(from.prefix) : "";
  host.scriptFolders.push({
    path: fixed.endsWith(prefix) ? fixed.slice(0, fixed.length - prefix.length) : "",
    span,
  });
}

function readTarget(target: Argument, from: UrlMatch, place: Place): ProxyRule["to"] | undefined {
  const { value, span } = target;
  if (value === "!") return { kind: "excluded" };
  const backEnd = parseBackEnd(value);
  if (!backEnd) {
    place.report(lowerDiagnostics["argument-invalid"](span, value, 'a back end\'s URL, or "!"'));
    return undefined;
  }
  if (backEnd.scheme === "fcgi") {
    noteScriptFolder(backEnd.path, from, target, place);
    return { kind: "php", address: fastCgiAddress(backEnd, place.host) };
  }
  if (!speaksHttp(backEnd) && backEnd.scheme !== "balancer") {
    place.report(
      lowerDiagnostics["back-end-untranslatable"](span, `A back end that speaks ${backEnd.scheme}`),
    );
    return { kind: "untranslatable" };
  }
  if ("prefix" in from) return { kind: "http", url: backEndUrl(text(value), place.host) };
  const url = backEndUrl(readReplacement(value, MAPPING_MATCH), place.host);
  // A URL that uses no capture gets the whole path.
  return { kind: "http", url: constantOf(url) === undefined ? url : text(url, fact("path")) };
}

function lowerPoolParameters(
  url: string,
  words: readonly Argument[],
  directive: Directive,
  place: Place,
): void {
  const name = poolNameIn(url);
  if (words.length > 0)
    lowerParameters(words, name === undefined ? undefined : poolOf(name, directive, place), place);
}

const PATH_AND_URL = "a path and a URL outside sections, or a URL alone in <Location>";

const passing = (isMatch: boolean, summary: string): Row => ({
  contexts: NOT_IN_ACCESS_FILE,
  args: [1, Infinity],
  wordsAreChecked: true,
  summary,
  lower: (directive, place) => {
    const { selector } = place.scope;
    const isLocated = selector.kind === "location";
    const hasTilde = argumentAt(directive, 0).value === "~";
    const args = directive.args.slice(Number(hasTilde));
    const path = isLocated ? undefined : args.shift();
    const [target, ...parameters] = args;
    if (!target || !(isLocated || isServerWide(place))) {
      place.report(
        lowerDiagnostics["argument-count"](
          directive.span,
          directive.name,
          PATH_AND_URL,
          directive.args.length,
        ),
      );
      return;
    }
    const from = isLocated ? selector.url : path && readUrlMatch(path, isMatch || hasTilde, place);
    const to = from && readTarget(target, from, place);
    if (!to) return;
    const nocanon = "prefix" in from ? parameters.find(({ value }) => /^nocanon$/i.test(value)) : undefined;
    const rule = { from, to: nocanon && to.kind === "http" ? { ...to, keepsEscapes: true } : to };
    place.host.proxyRules[isLocated ? "located" : "plain"].push(stated(rule, directive));
    lowerPoolParameters(
      target.value,
      parameters.filter((word) => word !== nocanon),
      directive,
      place,
    );
  },
});

function replacement(from: string, to: string, directive: Directive, selector: Selector): Replacement {
  const origin = originOf(directive);
  if (selector.kind !== "location") return { from, to, origin };
  const { url } = selector;
  const pattern =
    "pattern" in url
      ? url.pattern
      : sequence(startingWith(url.prefix), regex(url.prefix.endsWith("/") ? "" : "(?:/|$)"));
  return { from, to, when: matches(fact("path"), pattern), origin };
}

function lowerReverse(directive: Directive, { scope: { selector }, host, report }: Place): void {
  const words = directive.args
    .map(({ value }) => value)
    .filter((word) => word.toLowerCase() !== "interpolate");
  const section = selector.kind === "location" && "prefix" in selector.url ? selector.url.prefix : undefined;
  const [to, url] = words.length === 1 ? [section, words[0]] : words;
  if (to !== undefined && url !== undefined) {
    host.replacements.locations.push(replacement(url.replace(/^unix:[^|]*\|/i, ""), to, directive, selector));
  } else if (selector.kind === "location") {
    const reason = "Apache would put the section's pattern into the URL. Give it a path as well.";
    report(
      lowerDiagnostics["directive-untranslated"](directive.span, "ProxyPassReverse under a pattern", reason),
    );
  } else
    report(lowerDiagnostics["argument-count"](directive.span, directive.name, PATH_AND_URL, words.length));
}

const replacingInCookies = (list: "cookieDomains" | "cookiePaths", summary: string): Row => ({
  contexts: NOT_IN_ACCESS_FILE,
  args: [2, 3],
  summary,
  lower: (directive, { host, scope }) =>
    host.replacements[list].push(
      replacement(argumentAt(directive, 0).value, argumentAt(directive, 1).value, directive, scope.selector),
    ),
});

const switching = (name: ProxySwitch, summary: string, most = 1): Row => ({
  contexts: NOT_IN_ACCESS_FILE,
  args: [1, most],
  summary,
  lower: (directive, place) => {
    const isOn = aSwitch(argumentAt(directive, 0), place);
    if (isOn === undefined) return;
    if (isServerWide(place)) place.host.values[name] = isOn;
    else place.host.sectionSwitches.push({ name, isOn, selector: place.scope.selector, directive });
    const status = directive.args[1];
    if (!status) return;
    const remedy = "Every error that has an ErrorDocument is replaced. Remove those that should not be.";
    place.report(lowerDiagnostics["directive-untranslated"](status.span, "The list of statuses", remedy));
  },
});

/** The URL of the `<Proxy>` section that is being read. */
const openSectionOf = defineDraft((): { url?: string | undefined } => ({}));

const proxyMatch = (pattern: Pattern): Selector => ({ kind: "proxy", pattern });

function proxy(url: string): Selector {
  const backEnd = parseBackEnd(url);
  const written = backEnd ? originUrl(backEnd) + backEnd.path : url;
  return proxyMatch(hasWildcard(written) ? fromGlob(written, { matchesSlash: true }) : startingWith(written));
}

const proxySection = namedSection(
  proxy,
  proxyMatch,
  "Applies to the requests for a back end, or describes a balancer.",
);

function lowerProxySection(section: Directive, place: Place): void {
  const { value: url } = argumentAt(section, 0);
  const count = url === "~" ? 2 : 1;
  lowerPoolParameters(url, section.args.slice(count), section, place);
  openSectionOf(place).url = url;
  proxySection.lower({ ...section, args: section.args.slice(0, count) }, place);
  openSectionOf(place).url = undefined;
}

/** Outside `<Proxy>`, the first argument says which back end is meant. */
function subjectOf({ args }: Directive, { outer }: Place): [url: string, rest: readonly Argument[]] {
  const url = outer && openSectionOf(outer).url;
  return url === undefined ? [args[0]?.value ?? "", args.slice(1)] : [url, args];
}

function lowerMember(directive: Directive, place: Place): void {
  const [balancer, [member, ...parameters]] = subjectOf(directive, place);
  const name = poolNameIn(balancer);
  const backEnd = member && parseBackEnd(member.value);
  if (name === undefined || !backEnd) {
    const wanted = "a member's URL, for a balancer:// that it or its <Proxy> section names";
    place.report(lowerDiagnostics["argument-invalid"](directive.span, directive.rawArgs.value, wanted));
    return;
  }
  const { weight, isSpare, isDisabled } = lowerParameters(parameters, undefined, place);
  place.host.passesWebSockets ||= backEnd.isWebSocket;
  if (!speaksHttp(backEnd)) {
    place.report(
      lowerDiagnostics["back-end-untranslatable"](member.span, `A member that speaks ${backEnd.scheme}`),
    );
  }
  if (!isDisabled) poolOf(name, directive, place).members.push({ url: member.value, weight, isSpare });
}

function lowerRequests(directive: Directive, place: Place): void {
  if (!aSwitch(argumentAt(directive, 0), place)) return;
  const remedy =
    "No target is a forward proxy; ProxyPass works without one. If clients need it, run one such as Squid.";
  place.report(lowerDiagnostics["directive-untranslated"](directive.span, "ProxyRequests On", remedy));
}

const ENCODED_SLASHES = { Off: "refused", On: "decoded", NoDecode: "kept" } as const;

export const allowEncodedSlashes: Row = hostValue(
  "encodedSlashes",
  (argument, { report }, directive) => {
    const setting = readKeyword(argument, ENCODED_SLASHES, "On, Off or NoDecode", report);
    return setting && stated(setting, directive);
  },
  "Whether a path with `%2F` reaches a back end, and in which form.",
);

export const proxyDirectives: DirectiveTable = {
  BalancerMember: {
    contexts: NOT_IN_ACCESS_FILE,
    args: [1, Infinity],
    summary: "An HTTP back end of a balancer, with its `loadfactor` and whether it is a spare.",
    lower: lowerMember,
  },
  Proxy: { ...proxySection, args: [1, Infinity], lower: lowerProxySection },
  ProxyAddHeaders: switching(
    "addsHeaders",
    "Whether a host's back ends get `X-Forwarded-For` and its relatives.",
  ),
  ProxyErrorOverride: switching(
    "replacesErrors",
    "Whether a host's error pages replace its back ends'.",
    Infinity,
  ),
  ProxyMatch: matchSection(proxyMatch, "Applies to the requests whose back end's URL matches a pattern."),
  ProxyPass: passing(
    false,
    "Passes a path to an HTTP, WebSocket or PHP-FPM back end or a balancer; `!` excludes it.",
  ),
  ProxyPassMatch: passing(true, "`ProxyPass` with a pattern."),
  ProxyPassReverse: {
    contexts: NOT_IN_ACCESS_FILE,
    args: [1, 3],
    summary: "Turns a back end's redirects into the host's own URLs.",
    lower: lowerReverse,
  },
  ProxyPassReverseCookieDomain: replacingInCookies(
    "cookieDomains",
    "Replaces the domain of a back end's cookies.",
  ),
  ProxyPassReverseCookiePath: replacingInCookies("cookiePaths", "Replaces the path of a back end's cookies."),
  ProxyPreserveHost: switching("keepsHost", "Whether a host's back ends get the client's `Host` header."),
  ProxyRequests: {
    contexts: SERVER_ONLY,
    args: [1, 1],
    summary: "`Off`. No target is a forward proxy.",
    lower: lowerRequests,
  },
  ProxySet: {
    contexts: NOT_IN_ACCESS_FILE,
    args: [1, Infinity],
    summary: "A balancer's `lbmethod` and `stickysession`, or a back end's `timeout`.",
    lower: (directive, place) => {
      lowerPoolParameters(...subjectOf(directive, place), directive, place);
    },
  },
  ProxyTimeout: hostValue("proxyTimeoutSeconds", aDuration, "How long to wait for a back end."),
};
