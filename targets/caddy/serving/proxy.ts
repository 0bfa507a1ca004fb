import {
  constantOf,
  dropLeading,
  isAlways,
  leadingLiteral,
  readByText,
  reversalCases,
  splitUrl,
  text,
  type Condition,
  type Query,
  type Reversals,
  type Text,
} from "../../../src/built-in.js";
import { changeToBackEndUrl, swapPrefix } from "./back-end-path.js";
import { buildBackEndTls, buildReversals } from "./back-end-settings.js";
import type { Builder, Scope } from "../tree/builder.js";
import { buildConditional } from "../rules/conditions.js";
import { nativeCondition } from "../rules/native-terms.js";
import { at, block, directive, raw, value, type Node, type Word } from "../tree/tree.js";
import { buildValue } from "../rules/values.js";

/** The Flow's action or handler. */
interface Proxy {
  readonly url: Text;
  readonly query: Query;
  readonly sentPath?: Text | undefined;
}

function upstreamsOf(
  builder: Builder,
  scheme: Text,
  authority: Text,
  scope: Scope,
): { upstreams: Word[]; policy: Node[]; isSecure: boolean } {
  const name = constantOf(authority)?.replace(/^[^@]*@/, "");
  const pool =
    constantOf(scheme) === "balancer"
      ? builder.host.proxying.pools.find((entry) => entry.name.toLowerCase() === name?.toLowerCase())
      : undefined;
  const isSecure = /^(?:http|ws)s/i.test(pool?.members[0]?.url ?? constantOf(scheme) ?? "");
  const address = (written: string): string => {
    if (written.startsWith("unix:")) return `unix/${written.slice(5, -1)}`;
    return /:\d+$/.test(written) ? written : `${written}:${isSecure ? 443 : 80}`;
  };
  if (!pool)
    return {
      upstreams: [name === undefined ? buildValue(builder, authority, scope) : address(name)],
      policy: [],
      isSecure,
    };
  const regular = pool.members.filter(({ isSpare }) => !isSpare);
  if (regular.length < pool.members.length)
    builder.leaveOut("keep a spare back end beside others that share the load", pool.origin?.span);
  // Caddy 2.6 has no weights, so a member is listed as often as its share.
  const divisor =
    regular
      .map(({ weight }) => weight)
      .reduce(function common(a, b): number {
        return b === 0 ? a : common(b, a % b);
      }, 0) || 1;
  const upstreams = regular.flatMap(({ url, weight }) =>
    Array<string>(Math.min(20, Math.ceil(weight / divisor))).fill(address(url.replace(/^\w+:\/\//, ""))),
  );
  const policy =
    pool.stickyCookie === undefined ? (pool.picks === "least-busy" ? "least_conn" : "round_robin") : "cookie";
  return { upstreams, policy: [directive("lb_policy", policy)], isSecure };
}

function handOn(
  builder: Builder,
  { url, query, sentPath }: Proxy,
  reversals: Reversals,
  when: Condition,
  scope: Scope,
): Node[] {
  const { proxying, server } = builder.host;
  const [socket] = /^\w+:\/\/unix:[^:]*:/.exec(leadingLiteral(url)) ?? [];
  const parts = socket
    ? {
        scheme: text("http"),
        authority: text(socket.replace(/^\w+:\/\//, "")),
        path: dropLeading(url, socket.length),
      }
    : splitUrl(url);
  if (!parts) return [directive("error", "403")];
  // In `http://host$1` the capture is the path.
  const [first, ...rest] = parts.authority;
  const endsInPath = parts.path.length === 0 && first?.kind === "literal" && rest.length > 0;
  const [authority, path] = endsInPath ? [[first], rest] : [parts.authority, parts.path];
  const { upstreams, policy, isSecure } = upstreamsOf(builder, parts.scheme, authority, scope);
  const { timeoutSeconds = server.timeoutSeconds } = proxying;
  const transport = [
    ...(isSecure ? buildBackEndTls(proxying, url) : []),
    ...(timeoutSeconds === undefined ? [] : [directive("response_header_timeout", `${timeoutSeconds}s`)]),
  ];
  if (proxying.replacesErrors) builder.leaveOut("replace a back end's error pages");
  const settings = [
    ...policy,
    directive("header_up", "Host", value(at(proxying.keepsHost ? "hostport" : "upstream_hostport"))),
    // Only from a trusted proxy does Caddy keep the X-Forwarded-For that it was sent, as Apache always does.
    ...(proxying.addsHeaders
      ? [directive("trusted_proxies", "0.0.0.0/0", "::/0")]
      : ["For", "Host", "Proto"].map((name) => directive("header_up", `-X-Forwarded-${name}`))),
    ...buildReversals(reversals),
    ...(transport.length > 0 ? [block(["transport", "http"], transport)] : []),
  ];
  const swap = swapPrefix(builder, { path, sentPath, query }, when);
  return [
    ...refuseHiddenSegments(builder, swap !== undefined),
    ...(swap ?? changeToBackEndUrl(builder, { path, sentPath, query }, when, scope)),
    block(["reverse_proxy", ...upstreams], settings),
  ];
}

/** A back end that gets the path as it was sent must not find other segments in it than the rules did. */
function refuseHiddenSegments(builder: Builder, refusesDots: boolean): Node[] {
  const tests = [
    ...(builder.host.proxying.encodedSlashes ? [] : ['{http.request.orig_uri}.matches("^[^?]*%2[fF]")']),
    ...(refusesDots ? ['{path}.matches("/[.][.]?(/|$)")'] : []),
  ];
  if (tests.length === 0) return [];
  const matcher = `@${builder.fresh("hidden_segment")}`;
  return [directive(matcher, "expression", raw(tests.join(" || "))), directive("error", matcher, "404")];
}

export function buildProxy(builder: Builder, proxy: Proxy, when: Condition, scope: Scope): Node[] {
  const reads = readByText([...proxy.url, ...proxy.query.added]);
  return reversalCases(builder.prover, builder.host.proxying, when).flatMap((part) => {
    const body = (inner: Scope): Node[] => handOn(builder, proxy, part.value, when, inner);
    return isAlways(part.when)
      ? body(scope)
      : buildConditional(builder, nativeCondition(builder, part.when), reads, body, scope, "section");
  });
}
