import { joinCertificatesCommand, type Host, type TargetContext, type Tls } from "../../../src/built-in.js";
import { block, directive, group, type Node } from "../tree/tree.js";
import { spanOf } from "./addresses.js";
import { siteDiagnostics } from "./diagnostics.js";

const MODES = { required: "require_and_verify", optional: "verify_if_given", unverified: "request" } as const;

export const needsClientCertificate = ({ server }: Host): boolean =>
  server.tls?.clientCertificates?.demand === "required";

/** Why Caddy cannot hold this host's clients to their certificates, if it cannot. */
export function whyUnverifiable({ server }: Host): string | undefined {
  const { demand, authorities, revoked } = server.tls?.clientCertificates ?? {};
  if (demand === "required" && authorities === undefined)
    return "No file of authorities is named for client certificates";
  return demand === "required" && revoked !== undefined
    ? "Caddy reads no list of revoked client certificates"
    : undefined;
}

export function reportTls(host: Host, context: TargetContext): void {
  const { tls } = host.server;
  if (!tls) return;
  const span = tls.origin?.span ?? spanOf(host, context);
  const certificate = tls.certificates[0]?.certificate;
  if (certificate !== undefined && tls.chain !== undefined && tls.chain !== certificate)
    context.report(
      siteDiagnostics["caddy-certificate-chain"](span, joinCertificatesCommand(certificate, tls.chain)),
    );
  if (tls.protocols?.length && !tls.protocols.some((name) => /1\.[23]$/.test(name)))
    context.report(siteDiagnostics["caddy-old-tls"](span));
  const reason = whyUnverifiable(host);
  if (reason !== undefined) context.report(siteDiagnostics["caddy-client-certificates"](span, reason));
}

function buildProtocols({ protocols = [] }: Tls): Node[] {
  const [only, ...others] = ["1.2", "1.3"].filter((version) => protocols.includes(`TLSv${version}`));
  return only === undefined || others.length > 0 ? [] : [directive("protocols", `tls${only}`, `tls${only}`)];
}

function buildClientAuth({ clientCertificates }: Tls): Node[] {
  if (!clientCertificates) return [];
  const { demand, authorities } = clientCertificates;
  const mode = directive("mode", MODES[demand]);
  if (demand === "unverified") return [block(["client_auth"], [mode])];
  // Its successor, `trust_pool`, is unknown before 2.8.
  return authorities === undefined
    ? []
    : [block(["client_auth"], [mode, directive("trusted_ca_cert_file", authorities)])];
}

export function buildTls(tls: Tls | undefined): Node[] {
  if (!tls) return [];
  const [first] = tls.certificates;
  const words = ["tls", ...(first ? [first.certificate, first.key] : [])];
  const body = [...buildProtocols(tls), ...buildClientAuth(tls)];
  if (!first && body.length === 0) return [];
  return [group([body.length > 0 ? block(words, body) : directive(...words)], tls)];
}
