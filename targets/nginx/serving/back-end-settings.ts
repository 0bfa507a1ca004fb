import { backEndTls, type Replacement, type Reversals, type Text } from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { optional } from "../server/head/settings.js";
import { literalRegex } from "../tree/regexes.js";
import { directive, group, oneLine, pattern, read, value, type Node, type Word } from "../tree/tree.js";
import { afterSteps, buildValue } from "../rules/values.js";

const SYSTEM_AUTHORITIES = "/etc/ssl/certs/ca-certificates.crt";

/** A location that has one such directive inherits none, so it repeats the server block's. */
export function buildReversals(reversals: Reversals, place: "server" | "location"): Node[] {
  const build = (name: string, list: readonly Replacement[], match: (from: string) => Word): Node[] =>
    place === "server" || list.some(({ when }) => when)
      ? list.map((entry) => group([directive(name, match(entry.from), value(entry.to))], entry))
      : [];
  // After a regex, NGINX replaces the whole value, as Apache does.
  const beginning = (from: string): Word => pattern(`~^${literalRegex(from)}`);
  return [
    ...build("proxy_redirect", reversals.locations, value),
    ...build("proxy_cookie_domain", reversals.cookieDomains, beginning),
    ...build("proxy_cookie_path", reversals.cookiePaths, beginning),
  ];
}

/** `name` is the Host header that the back end gets, where that is not the one in its URL. */
export function buildBackEndTls(builder: Builder, url: Text, name: Text): Node[] {
  const {
    verifies,
    authorities = SYSTEM_AUTHORITIES,
    depth,
    ownCertificate,
  } = backEndTls(builder.host.proxying, url);
  return [
    directive("proxy_ssl_server_name", "on"),
    ...(name.length > 0 ? [directive("proxy_ssl_name", buildValue(builder, name, afterSteps(builder)))] : []),
    ...(verifies
      ? [
          directive("proxy_ssl_verify", "on"),
          directive("proxy_ssl_trusted_certificate", authorities),
          ...optional("proxy_ssl_verify_depth", depth),
        ]
      : []),
    ...(ownCertificate === undefined
      ? []
      : ["proxy_ssl_certificate", "proxy_ssl_certificate_key"].map((setting) =>
          directive(setting, value(ownCertificate)),
        )),
  ];
}

export const refuseEncodedSlash = ({ host }: Builder): Node[] =>
  host.proxying.encodedSlashes
    ? []
    : [oneLine(["if", read("request_uri"), "~*", pattern("^[^?]*%2F")], [directive("return", "404")])];
