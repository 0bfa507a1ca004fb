import { certificateChain, defineDiagnostics, NAME_SHADOWED } from "../../../../src/built-in.js";

export const headDiagnostics = defineDiagnostics({
  "nginx-certificate-chain": certificateChain("NGINX", "ssl_certificate"),
  "nginx-client-authorities": {
    severity: "warning",
    harm: "opening",
    summary: "NGINX checks client certificates only against authorities that stand in one file.",
    message: (isRequired: boolean) =>
      `No file of authorities is named for client certificates, so the site ${isRequired ? "refuses every request" : "asks for none"}.`,
    advice: "Put the authorities in one file, name it in SSLCACertificateFile, and convert again.",
  },
  "nginx-port-mixes-tls": {
    severity: "warning",
    harm: "outage",
    summary: "A port speaks TLS for all of its hosts or for none.",
    message: (socket: string, usesTls: boolean) =>
      `The default host on ${socket} speaks ${usesTls ? "HTTPS" : "plain HTTP"}, so this host does too.`,
    advice: "Give the hosts with TLS a port of their own.",
  },
  "nginx-protocols-per-port": {
    severity: "warning",
    harm: "corner",
    summary: "NGINX takes the TLS versions for a port from its default host.",
    message: (socket: string) =>
      `NGINX takes the TLS versions for ${socket} from the default host there, which allows others than this host.`,
    advice: "Use the same versions for every host on the port, or give this one an address of its own.",
  },
  "nginx-name-shadowed": NAME_SHADOWED,
  "nginx-name-partly-shadowed": {
    severity: "warning",
    harm: "corner",
    summary: "An earlier host takes a name on only some of this host's addresses.",
    message: (name: string, socket: string) =>
      `On ${socket} Apache gives ${name} to an earlier host, but NGINX may give it to this one.`,
    advice: "Split this host into one for each address.",
  },
});
