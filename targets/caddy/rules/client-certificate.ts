import type { Fact } from "../../../src/built-in.js";
import type { Builder } from "../tree/builder.js";
import { at, block, directive, raw, value, type Node, type Piece } from "../tree/tree.js";

const client = (field: string): Piece => at(`http.request.tls.client.${field}`);

/** Without a certificate Caddy leaves its own placeholders as written, so each goes through a map. */
export function certificateFact(builder: Builder, name: Fact): Piece[] | undefined {
  const mapped = (meaning: string, source: readonly Piece[], rows: readonly Node[]): Piece[] => {
    const output = builder.once(meaning, () => {
      const fresh = builder.fresh(meaning);
      builder.maps.push(
        block(["map", value(...source), value(at(fresh))], [...rows, directive("default", "")]),
      );
      return fresh;
    });
    return [at(output)];
  };
  if (name === "clientSubject" || name === "clientIssuer") {
    const field = name === "clientSubject" ? "subject" : "issuer";
    return mapped(`certificate_${field}`, [client(field)], [directive(raw("~(.+)"), raw("${1}"))]);
  }
  if (name !== "clientVerdict") return undefined;
  // Where Caddy verifies, a certificate that fails ends the handshake.
  const { demand = "unverified", authorities, revoked } = builder.host.server.tls?.clientCertificates ?? {};
  const isVerified = demand !== "unverified" && authorities !== undefined && revoked === undefined;
  if (!isVerified && authorities !== undefined)
    builder.leaveOut("verify this host's client certificates as Apache did, so none counts as verified");
  return mapped(
    "certificate_verdict",
    [at("scheme"), ":", client("fingerprint")],
    [
      directive(raw("~^https:[0-9a-f]+$"), isVerified ? "SUCCESS" : "FAILED"),
      directive(raw("~^https:"), "NONE"),
    ],
  );
}
