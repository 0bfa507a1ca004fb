import type { Report } from "../../../diagnostics/diagnostic.js";
import type { Server, Tls } from "../../../flow/server.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { type HostValues, inheritedValues, type Lineage } from "./host-draft.js";
import type { Endpoint } from "./listeners.js";

const USUAL_HEADER_BYTES = 8190;
const EVERY_ADDRESS = ["0.0.0.0/0", "::/0"];

function tlsOf(values: HostValues, report: Report): Tls | undefined {
  const { tlsEngine, certificates = [], keys = [], clientDemand: demand = "none" } = values;
  if (!tlsEngine?.value) return undefined;
  const { origin } = tlsEngine;
  if (certificates.length === 0 && origin) report(lowerDiagnostics["certificate-missing"](origin.span));
  return {
    certificates: certificates.map((certificate, index) => ({
      certificate,
      key: keys[index] ?? certificate,
    })),
    chain: values.chain,
    protocols: values.tlsProtocols,
    ciphers: values.ciphers,
    prefersOwnCiphers: values.prefersOwnCiphers,
    sessionTickets: values.sessionTickets,
    staples: values.staples,
    clientCertificates:
      demand === "none"
        ? undefined
        : {
            demand,
            authorities: values.authorities,
            revoked: values.checksRevocation ? values.revoked : undefined,
            depth: values.verifyDepth,
          },
    origin,
  };
}

function longestHeader({ longestLineBytes: line, longestFieldBytes: field }: HostValues): number | undefined {
  if (line === undefined && field === undefined) return undefined;
  return Math.max(line ?? USUAL_HEADER_BYTES, field ?? USUAL_HEADER_BYTES);
}

export function describeServer(lineage: Lineage, endpoints: readonly Endpoint[], report: Report): Server {
  const values = inheritedValues(lineage);
  const { name, errorLog, clientAddressHeader: header } = values;
  const tls = tlsOf(values, report);
  return {
    names: [...new Set([...(name === undefined ? [] : [name]), ...(lineage.at(-1)?.otherNames ?? [])])],
    canonical: values.usesOwnName && name ? { name, port: values.namedPort ?? undefined } : undefined,
    listeners: endpoints.map((endpoint) => ({ ...endpoint, usesTls: tls !== undefined })),
    tls,
    speaksHttp2: values.speaksHttp2,
    errorLog: typeof errorLog === "string" ? { file: errorLog, level: values.logLevel } : undefined,
    timeoutSeconds: values.timeoutSeconds,
    keepAliveSeconds: values.keepsAlive === false ? 0 : values.keepAliveSeconds,
    keepAliveRequests: values.keepAliveRequests,
    longestHeaderBytes: longestHeader(values),
    showsVersion: values.showsVersion,
    // Without a list of proxies, Apache believes every client.
    clientAddressFrom:
      header === undefined ? undefined : { header, trusted: values.trustedProxies ?? EVERY_ADDRESS },
  };
}
