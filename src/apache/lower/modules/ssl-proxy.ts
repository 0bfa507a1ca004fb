import type { BackEndTls } from "../../../flow/proxying.js";
import { readKeyword } from "../arguments.js";
import { argumentAt, type DirectiveTable, NOT_IN_ACCESS_FILE, type Row } from "../directive-row.js";
import { aCount, aPath, aSwitch, type Reader } from "../server/host-rows.js";

const tlsValue = <Key extends keyof BackEndTls>(
  key: Key,
  read: Reader<BackEndTls[Key]>,
  summary: string,
): Row => ({
  contexts: NOT_IN_ACCESS_FILE,
  args: [1, 1],
  summary,
  lower: (directive, place) => {
    const value = read(argumentAt(directive, 0), place, directive);
    const { selector } = place.scope;
    if (value !== undefined)
      place.host.backEndTls.push({
        [key]: value,
        urls: selector.kind === "proxy" ? selector.pattern : undefined,
      });
  },
});

const peerCheck = (what: string): Row => ({
  contexts: NOT_IN_ACCESS_FILE,
  args: [1, 1],
  summary: `A back end's ${what} is checked whenever its certificate is verified, and only then.`,
  lower: (directive, place) => {
    if (aSwitch(argumentAt(directive, 0), place) === false) place.host.waivedPeerChecks.push(directive);
  },
});

const VERIFIES = { none: false, optional_no_ca: false, optional: true, require: true };

export const sslProxyDirectives: DirectiveTable = {
  SSLProxyCACertificateFile: tlsValue("authorities", aPath, "The authorities of back ends' certificates."),
  SSLProxyCheckPeerCN: peerCheck("common name"),
  SSLProxyCheckPeerExpire: peerCheck("expiry date"),
  SSLProxyCheckPeerName: peerCheck("name"),
  SSLProxyMachineCertificateFile: tlsValue(
    "ownCertificate",
    aPath,
    "The certificate and key to show back ends.",
  ),
  SSLProxyVerify: tlsValue(
    "verifies",
    (argument, { report }) => readKeyword(argument, VERIFIES, "a setting of SSLProxyVerify", report),
    "Whether a back end's certificate is verified.",
  ),
  SSLProxyVerifyDepth: tlsValue("depth", aCount, "The longest chain of a back end's certificate."),
};
