import {
  all,
  allOf,
  ALWAYS,
  bindsCaptures,
  choice,
  conjuncts,
  dropLeading,
  equals,
  isSet,
  leadingLiteral,
  needsEscaping,
  possibleValues,
  requestHeader,
  requestHeaderValues,
  reversalsWhere,
  text,
  valueKey,
  type Condition,
  type Host,
  type NamedValue,
  type Pool,
  type ProxyHandler,
  type Text,
} from "../../../src/built-in.js";
import { buildBackEndTls, buildReversals, refuseEncodedSlash } from "./back-end-settings.js";
import { INTERNAL, native, type Builder } from "../tree/builder.js";
import { nginxDiagnostics } from "../diagnostics.js";
import { internalLocation } from "../rules/internal-locations.js";
import type { NativeTerms } from "../rules/native-terms.js";
import { buildRewrite, splitPathTests } from "../rules/rewrites.js";
import { $, block, directive, group, set, value, type Node } from "../tree/tree.js";
import { afterSteps, buildValue, escaped, variableFor, type Use } from "../rules/values.js";

export const hasProxies = ({ steps, serving }: Host): boolean =>
  steps.some(({ actions }) => actions.at(-1)?.kind === "proxy") ||
  serving.handler.some((entry) => entry.value.kind === "proxy");

const authorityOf = (url: string): string => url.replace(/^\w+:\/\//, "");

function upstreamFor(builder: Builder, pool: Pool): string {
  return builder.once(`pool ${pool.name}`, () => {
    const name = builder.global(pool.name);
    const isSticky = pool.stickyCookie !== undefined;
    if (isSticky)
      builder.context.report(nginxDiagnostics["nginx-sticky-sessions"](pool.origin?.span ?? builder.span));
    const method = isSticky
      ? [directive("ip_hash")]
      : pool.picks === "least-busy"
        ? [directive("least_conn")]
        : [];
    const members = pool.members.map(({ url, weight, isSpare }) => {
      const address = authorityOf(url).replace(/:$/, "");
      const port = /^https:/.test(url) && !/:\d+$/.test(address) ? ":443" : "";
      return directive(
        "server",
        address + port,
        ...(weight === 1 ? [] : [`weight=${weight}`]),
        ...(isSpare ? [isSticky ? "down" : "backup"] : []),
      );
    });
    builder.http.push(group([block(["upstream", name], [...method, ...members])], pool));
    return name;
  });
}

/** Splits off the scheme and host, in NGINX's terms, when they are the same for every request. */
function backEndOf(builder: Builder, url: Text, when: Condition): { origin: string; path: Text } | undefined {
  const [written, scheme = "", authority = ""] =
    /^(\w+):\/\/(?:[^/@]*@)?(unix:[^:$]*:|[^/$]+)/.exec(leadingLiteral(url)) ?? [];
  if (written === undefined) return undefined;
  const path = dropLeading(url, written.length);
  const { prover } = builder;
  if (prover.overlap(possibleValues(prover, path, when), prover.shape("^[^/]"))) return undefined;
  const pool =
    scheme === "balancer"
      ? builder.host.proxying.pools.find(({ name }) => name.toLowerCase() === authority.toLowerCase())
      : undefined;
  const isSecure = /^(?:http|ws)s/i.test(pool?.members[0]?.url ?? scheme);
  const origin = `${isSecure ? "https" : "http"}://${pool?.members.length ? upstreamFor(builder, pool) : authority}`;
  return { origin, path: path.length > 0 ? path : text("/") };
}

const tlsFor = (builder: Builder, url: Text, origin: string): Node[] =>
  origin.startsWith("http:") ? [] : buildBackEndTls(builder, url, hostHeader(builder));

/** With a variable in it, `proxy_pass` sends its path as it is. */
function passAsSent(builder: Builder, origin: string, sentPath: Text): Node {
  const path = $(variableFor(builder, sentPath, afterSteps(builder)));
  const pass = directive("proxy_pass", value(origin, path, $("is_args"), $("args")));
  return group([block(["if", value(path)], [pass, directive("break")])], {
    reason: "The back end gets the path as the visitor spelt it, unless it has dot segments.",
  });
}

const TO_ANY_BACK_END = directive("proxy_pass", value($("back_end"), $("is_args"), $("args")));

/** The path through which a rewrite hands a request to a back end, and what to assign before it. */
export function proxyRoute(
  builder: Builder,
  url: Text,
  when: Condition,
  use: Use,
): { prefix: string; path: Text; before: Node[] } {
  const reason = "Hands the request to the back end that a rule chose.";
  const backEnd = backEndOf(builder, url, when);
  const settings = [
    ...refuseEncodedSlash(builder),
    ...buildReversals(
      reversalsWhere(builder.host.proxying, (section) => builder.prover.canHold(all(when, section))),
      "location",
    ),
    ...tlsFor(builder, url, backEnd?.origin ?? leadingLiteral(url)),
  ];
  if (backEnd) {
    const prefix = builder.once(`proxy ${valueKey([backEnd.origin, settings])}`, () => {
      const name = INTERNAL + builder.fresh("proxy");
      const body = [directive("internal"), ...settings, directive("proxy_pass", `${backEnd.origin}/`)];
      builder.helpers.push(group([block(["location", "^~", `${name}/`], body)], { reason }));
      return name;
    });
    return { prefix, path: backEnd.path, before: [] };
  }
  // A variable goes out as it is, so the path must be escaped before it gets there.
  const safe = url.flatMap((part) =>
    needsEscaping(builder.prover, part, when, true) ? escaped(builder, [part], use) : [part],
  );
  builder.context.report(nginxDiagnostics["nginx-proxy-needs-resolver"](builder.span));
  const prefix = builder.once(`any proxy ${valueKey(settings)}`, () =>
    internalLocation(builder, builder.fresh("any_proxy"), reason, [...settings, TO_ANY_BACK_END]),
  );
  return { prefix: `${prefix}/`, path: [], before: [set("back_end", buildValue(builder, safe, use))] };
}

/**
 * The inside of a location that `ProxyPass` fills. NGINX would send an untouched path on as the visitor wrote
 * it, dot segments and all, so it is always rewritten.
 */
export function proxyPass(builder: Builder, { url, sentPath }: ProxyHandler, match: Condition): Node[] {
  const backEnd = backEndOf(builder, url, match);
  if (!backEnd) {
    builder.context.report(
      nginxDiagnostics["nginx-test-unsupported"](builder.span, "take a back end's name from the path"),
    );
    return [directive("deny", "all")];
  }
  const split = splitPathTests(allOf(conjuncts(match).filter(bindsCaptures)), backEnd.path);
  return [
    ...tlsFor(builder, url, backEnd.origin),
    ...refuseEncodedSlash(builder),
    ...(sentPath ? [passAsSent(builder, backEnd.origin, sentPath)] : []),
    buildRewrite(builder, split, backEnd.path, "break", false, afterSteps(builder)),
    directive("proxy_pass", backEnd.origin),
  ];
}

function hostHeader(builder: Builder): Text {
  const { keepsHost, pools } = builder.host.proxying;
  if (keepsHost) return requestHeader("host");
  const members = pools.flatMap((pool) => {
    const [first] = pool.members;
    return first
      ? [
          {
            when: equals(native("proxy_host"), text(upstreamFor(builder, pool))),
            value: text(authorityOf(first.url)),
          },
        ]
      : [];
  });
  return members.length > 0
    ? choice("back_end_host", [...members, { when: ALWAYS, value: native("proxy_host") }])
    : [];
}

/** What mod_proxy does for every back end. */
export function proxySettings(builder: Builder, terms: NativeTerms, hidden: readonly string[]): Node[] {
  const { proxying, serving } = builder.host;
  const upgrade = choice("connection", [
    { when: isSet(requestHeader("upgrade")), value: text("upgrade") },
    { when: ALWAYS, value: text("close") },
  ]);
  const forwarded = {
    "X-Forwarded-For": native("proxy_add_x_forwarded_for"),
    "X-Forwarded-Host": requestHeader("host"),
    "X-Forwarded-Server": native("host"),
  };
  const host = hostHeader(builder);
  const stock = {
    ...(host.length > 0 ? { Host: host } : {}),
    ...(proxying.addsHeaders ? forwarded : {}),
    ...(proxying.passesWebSockets ? { Upgrade: requestHeader("upgrade"), Connection: upgrade } : {}),
  };
  const own = requestHeaderValues(serving.requestHeaders);
  const headers = [
    ...Object.entries(stock).flatMap(([name, source]) =>
      own.some((header) => header.name.toLowerCase() === name.toLowerCase()) ? [] : [{ name, value: source }],
    ),
    ...own,
  ];
  const everywhere = reversalsWhere(proxying, () => false);
  const { timeoutSeconds = builder.host.server.timeoutSeconds } = proxying;
  return [
    directive("proxy_http_version", "1.1"),
    group(
      [
        directive("proxy_buffering", "off"),
        directive("proxy_buffer_size", "64k"),
        directive("proxy_buffers", "4", "64k"),
      ],
      {
        reason: "As Apache did, pass answers on as they come, with room for long headers.",
      },
    ),
    ...headers.map((header: NamedValue) =>
      group(
        [
          directive(
            "proxy_set_header",
            header.name,
            buildValue(builder, terms.text(header.value), afterSteps(builder)),
          ),
        ],
        header,
      ),
    ),
    ...(everywhere.locations.length > 0 ? [] : [directive("proxy_redirect", "off")]),
    ...buildReversals(everywhere, "server"),
    ...(proxying.replacesErrors ? [directive("proxy_intercept_errors", "on")] : []),
    ...(timeoutSeconds === undefined ? [] : [directive("proxy_read_timeout", `${timeoutSeconds}s`)]),
    ...hidden.map((name) => directive("proxy_hide_header", name)),
  ];
}
