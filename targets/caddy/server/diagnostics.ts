import { certificateChain, defineDiagnostics, NAME_SHADOWED } from "../../../src/built-in.js";

export const siteDiagnostics = defineDiagnostics({
  "caddy-snippet-many-hosts": {
    severity: "error",
    summary: "A snippet is the inside of one site block.",
    message: (count: number) => `The input has ${count} hosts, and a snippet can hold only one.`,
    advice: "Leave out --layout, or convert one host at a time.",
  },
  "caddy-certificate-chain": certificateChain("Caddy", "tls"),
  "caddy-client-certificates": {
    severity: "warning",
    harm: "outage",
    summary: "A site whose client certificates Caddy cannot check is closed.",
    message: (reason: string) => `${reason}, so the site refuses every request.`,
    advice:
      "Name one file of authorities in SSLCACertificateFile, use no revocation list, and convert again.",
  },
  "caddy-old-tls": {
    severity: "warning",
    harm: "corner",
    summary: "Caddy speaks nothing older than TLS 1.2.",
    message: () =>
      "This host allows only versions before TLS 1.2, which Caddy lacks, so it gets TLS 1.2 and 1.3.",
    advice: "Check that the site's clients speak TLS 1.2.",
  },
  "caddy-port-mixes-tls": {
    severity: "warning",
    harm: "outage",
    summary: "A port speaks TLS for all of its hosts or for none.",
    message: (socket: string, usesTls: boolean) =>
      `The default host on ${socket} speaks ${usesTls ? "HTTPS" : "plain HTTP"}, so this host does too, or is closed if it needs client certificates.`,
    advice: "Give the hosts with TLS a port of their own.",
  },
  "caddy-wildcard-tls": {
    severity: "warning",
    harm: "outage",
    summary: "Caddy chooses TLS settings only by a whole name, or by a wildcard for its first label.",
    message: (name: string, isClosed: boolean) =>
      isClosed
        ? `Caddy cannot ask for a client certificate under every name that ${name} matches, so it refuses the others.`
        : `Caddy cannot choose a certificate by ${name}, so those names get the default host's.`,
    advice: "List the names in full in ServerAlias, and convert again.",
  },
  "caddy-wildcard-automatic": {
    severity: "warning",
    harm: "outage",
    summary: "Stock Caddy cannot obtain a certificate for a wildcard name.",
    message: (name: string) =>
      `Caddy can obtain no certificate for ${name} by itself, and its * stands for one label.`,
    advice: "List the names in full, or give --tls-cert and --tls-key.",
  },
  "caddy-name-shadowed": NAME_SHADOWED,
  "caddy-log-format": {
    severity: "note",
    summary: "Caddy writes one access log for a site, in JSON.",
    message: (file: string) => `Caddy writes this host's requests to ${file} alone, in JSON.`,
    advice: "Adjust whatever reads the logs.",
  },
  "caddy-own-settings": {
    severity: "note",
    summary: "Caddy chooses some connection settings itself.",
    message: (settings: string) => `Caddy makes its own choice of ${settings}.`,
    advice: "Nothing needs doing unless a policy demands these settings.",
  },
});
