import {
  backEndTls,
  literal,
  printRe2,
  type Proxying,
  type Replacement,
  type Reversals,
  type Text,
} from "../../../src/built-in.js";
import { at, directive, group, raw, value, type Node } from "../tree/tree.js";

const literalRegex = (source: string): string => printRe2(literal(source)).source;

/** Caddy makes every replacement in turn, so this hides a result from those that follow. */
const DONE = "a2n-done:";

function replacing(
  header: string,
  list: readonly Replacement[],
  match: (from: string) => string,
  kept = "",
): Node[] {
  const chains = list.some(({ to }, index) =>
    list.slice(index + 1).some(({ from }) => {
      const [result, start] = [to.toLowerCase(), from.toLowerCase()];
      return result.startsWith(start) || start.startsWith(result);
    }),
  );
  const lines = list.map((entry) => {
    const result = kept + (chains ? DONE : "") + entry.to.replaceAll("$", "$$$$");
    return group(
      [directive("header_down", header, raw(match(literalRegex(entry.from))), value(result))],
      entry,
    );
  });
  return chains ? [...lines, directive("header_down", header, raw(`${DONE}(.*)`), raw("$1"))] : lines;
}

export const buildReversals = ({ locations, cookieDomains, cookiePaths }: Reversals): Node[] => [
  ...replacing("Location", locations, (from) => `^${from}`),
  ...replacing("Set-Cookie", cookieDomains, (from) => `(?i)(; *domain)=${from}[^;]*`, "$1="),
  ...replacing("Set-Cookie", cookiePaths, (from) => `(; *(?i:path))=${from}[^;]*`, "$1="),
];

/** The lines for `transport http`. */
export function buildBackEndTls(proxying: Proxying, url: Text): Node[] {
  const { verifies, authorities, ownCertificate } = backEndTls(proxying, url);
  const checks = [
    directive("tls"),
    // Its successor, `tls_trust_pool`, is unknown before 2.8.
    ...(authorities === undefined ? [] : [directive("tls_trusted_ca_certs", authorities)]),
    ...(proxying.keepsHost ? [directive("tls_server_name", value(at("host")))] : []),
  ];
  const reason = "Apache did not verify this back end's certificate either.";
  return [
    ...(verifies ? checks : [group([directive("tls_insecure_skip_verify")], { reason })]),
    ...(ownCertificate === undefined ? [] : [directive("tls_client_auth", ownCertificate, ownCertificate)]),
  ];
}
