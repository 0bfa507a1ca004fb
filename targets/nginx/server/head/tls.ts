import {
  defaultOn,
  describeSocket,
  joinCertificatesCommand,
  listenerOn,
  socketsOf,
  type Host,
  type Span,
  type Tls,
} from "../../../../src/built-in.js";
import type { Builder } from "../../tree/builder.js";
import { directive, group, value, type Node } from "../../tree/tree.js";
import { headDiagnostics } from "./diagnostics.js";
import { flag, optional } from "./settings.js";
import { spanOf } from "./span.js";

const DEMANDS = { required: "on", optional: "optional", unverified: "optional_no_ca" } as const;

function buildClientCertificates(builder: Builder, { clientCertificates }: Tls, span: Span): Node[] {
  if (!clientCertificates) return [];
  const { demand, authorities, revoked, depth } = clientCertificates;
  if (authorities === undefined && demand !== "unverified") {
    builder.context.report(headDiagnostics["nginx-client-authorities"](span, demand === "required"));
    return demand === "required" ? [directive("return", "403")] : [];
  }
  return [
    directive("ssl_verify_client", DEMANDS[demand]),
    ...optional("ssl_client_certificate", authorities),
    ...optional("ssl_crl", revoked),
    ...optional("ssl_verify_depth", depth),
  ];
}

export function buildTls(builder: Builder, hosts: readonly Host[]): Node[] {
  const { server } = builder.host;
  const { tls } = server;
  if (!tls) return [];
  const span = tls.origin?.span ?? spanOf(builder);
  for (const { certificate } of tls.certificates) {
    if (tls.chain === undefined || tls.chain === certificate) continue;
    builder.context.report(
      headDiagnostics["nginx-certificate-chain"](span, joinCertificatesCommand(certificate, tls.chain)),
    );
  }
  const overruled = socketsOf(server).find(
    (socket) =>
      listenerOn(server, socket)?.usesTls &&
      tls.protocols &&
      String(defaultOn(hosts, socket)?.tls?.protocols) !== String(tls.protocols),
  );
  if (overruled !== undefined)
    builder.context.report(headDiagnostics["nginx-protocols-per-port"](span, describeSocket(overruled)));

  const nodes = [
    ...tls.certificates.flatMap(({ certificate, key }) => [
      directive("ssl_certificate", value(certificate)),
      directive("ssl_certificate_key", value(key)),
    ]),
    ...(tls.protocols?.length ? [directive("ssl_protocols", ...tls.protocols)] : []),
    ...optional("ssl_ciphers", tls.ciphers),
    ...flag("ssl_prefer_server_ciphers", tls.prefersOwnCiphers),
    ...flag("ssl_session_tickets", tls.sessionTickets),
    ...flag("ssl_stapling", tls.staples),
    ...buildClientCertificates(builder, tls, span),
  ];
  return tls.origin ? [group(nodes, tls)] : nodes;
}
