import { ALWAYS, not } from "../../../flow/condition.js";
import type { Directive } from "../../parse/syntax-tree.js";
import { readKeyword } from "../arguments.js";
import { equalsWord, isHttps } from "../compare.js";
import { lowerDiagnostics } from "../diagnostics.js";
import {
  ANYWHERE,
  argumentAt,
  type DirectiveTable,
  PER_DIRECTORY,
  type Row,
  SERVER_ONLY,
} from "../directive-row.js";
import { isServerWide, type Place, stated } from "../place.js";
import { aCount, aPath, aSwitch, hostValue } from "../server/host-rows.js";
import { EXPORTED_TLS_VARIABLES, tlsVariable } from "../tls-variables.js";
import { sslProxyDirectives } from "./ssl-proxy.js";

const VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];

/** OpenSSL no longer speaks SSL. */
const PROTOCOLS: Readonly<Record<string, readonly string[]>> = {
  all: VERSIONS,
  SSLv2: [],
  SSLv3: [],
  ...Object.fromEntries(VERSIONS.map((version) => [version, [version]])),
};

function lowerProtocols({ args, rawArgs }: Directive, { host, report }: Place): void {
  let chosen: readonly string[] = [];
  for (const { value, span } of args) {
    const named = readKeyword(
      { value: value.replace(/^[+-]/, ""), span },
      PROTOCOLS,
      "a TLS protocol",
      report,
    );
    if (!named) return;
    if (value.startsWith("-")) chosen = chosen.filter((version) => !named.includes(version));
    else chosen = value.startsWith("+") ? [...chosen, ...named] : named;
  }
  if (chosen.length > 0) host.values.tlsProtocols = VERSIONS.filter((version) => chosen.includes(version));
  else
    report(
      lowerDiagnostics["argument-invalid"](
        rawArgs.span,
        rawArgs.value,
        "a list that leaves a TLS version on",
      ),
    );
}

function lowerCiphers(directive: Directive, { host, report }: Place): void {
  const { args, span } = directive;
  if (args.length === 2 && argumentAt(directive, 0).value.toLowerCase() === "tlsv1.3") {
    const reason = "OpenSSL's own list is used. To change it, set ssl_conf_command Ciphersuites in NGINX.";
    report(lowerDiagnostics["directive-harmless"](span, "The list of TLS 1.3 ciphers", reason));
  } else host.values.ciphers = argumentAt(directive, args.length - 1).value;
}

/** Apache renegotiates to give a folder its own TLS settings, which no target does. */
const forWholeHost = (row: Row): Row => ({
  ...row,
  contexts: ANYWHERE,
  lower: (directive, place) => {
    const remedy =
      "TLS is set up for a whole host. Move the line there, or give the folder a host of its own.";
    if (isServerWide(place)) row.lower(directive, place);
    else
      place.report(
        lowerDiagnostics["directive-untranslated"](directive.span, `${directive.name} for a folder`, remedy),
      );
  },
});

const DEMANDS = {
  none: "none",
  off: "none",
  require: "required",
  on: "required",
  optional: "optional",
  optional_no_ca: "unverified",
} as const;

const demandOf = (place: Place | undefined): string =>
  place ? (place.host.values.clientDemand ?? demandOf(place.outer)) : "none";

function lowerVerifyClient(directive: Directive, place: Place): void {
  const { span } = directive;
  const demand = readKeyword(argumentAt(directive, 0), DEMANDS, "a setting of SSLVerifyClient", place.report);
  if (!demand) return;
  if (isServerWide(place)) {
    place.host.values.clientDemand = demand;
    return;
  }
  const verdict = tlsVariable("SSL_CLIENT_VERIFY", place);
  if (demand === "required" && demandOf(place) === "optional" && verdict) {
    (place.scope.settings.refusals ??= []).push(stated(not(equalsWord(verdict, "SUCCESS", span)), directive));
    return;
  }
  const name = "SSLVerifyClient for a folder";
  const remedy =
    "A certificate is asked for by a whole host. Give the folder a host of its own, or add SSLVerifyClient optional to this host.";
  if (demand === "required" && demandOf(place) !== demand) {
    (place.scope.settings.refusals ??= []).push(stated(ALWAYS, directive));
    place.report(lowerDiagnostics["guard-untranslated"](span, name, remedy));
  } else if (demand !== "none" && demandOf(place) === "none") {
    place.report(lowerDiagnostics["directive-untranslated"](span, name, remedy));
  }
}

function lowerOptions(directive: Directive, place: Place): void {
  const { args, span } = directive;
  const has = (option: RegExp): boolean => args.some(({ value }) => option.test(value));
  place.run.afterwards.push(() => {
    // Without client certificates, the variables only describe the connection.
    const exports = has(/^\+?StdEnvVars$/i) && demandOf(place) !== "none";
    const given = (exports ? EXPORTED_TLS_VARIABLES : []).flatMap((name) => {
      const value = tlsVariable(name, place);
      return value ? { name, value } : [];
    });
    for (const assignment of given)
      (place.scope.settings.environment ??= []).push(stated(assignment, directive));
    const matters = has(/^\+?(?:FakeBasicAuth|ExportCertData)$/i) || (exports && given.length === 0);
    const advice =
      given.length > 0
        ? `Of the SSL_ variables, scripts get only ${given.map(({ name }) => name).join(", ")}.`
        : "Scripts get no SSL_ variables. Pass those they need with fastcgi_param, such as $ssl_client_s_dn.";
    place.report(
      lowerDiagnostics[matters ? "directive-untranslated" : "directive-harmless"](span, "SSLOptions", advice),
    );
  });
}

function lowerCertificate(directive: Directive, place: Place): void {
  const { values } = place.host;
  values.certificates = [...(values.certificates ?? []), aPath(argumentAt(directive, 0), place)];
  // The main server's keys belong to the main server's certificates.
  values.keys ??= [];
}

export const sslDirectives: DirectiveTable = {
  ...sslProxyDirectives,
  SSLCACertificateFile: forWholeHost(
    hostValue("authorities", aPath, "The authorities of client certificates."),
  ),
  SSLCARevocationCheck: {
    ...hostValue(
      "checksRevocation",
      ({ value }) => value.toLowerCase() !== "none",
      "Turns on the revocation list, for the whole chain.",
    ),
    args: [1, 2],
  },
  SSLCARevocationFile: hostValue("revoked", aPath, "The list of revoked client certificates."),
  SSLCertificateChainFile: hostValue("chain", aPath, "The intermediate certificates."),
  SSLCertificateFile: {
    contexts: SERVER_ONLY,
    args: [1, 1],
    summary: "A certificate of the host.",
    lower: lowerCertificate,
  },
  SSLCertificateKeyFile: hostValue(
    "keys",
    (argument, place) => [...(place.host.values.keys ?? []), aPath(argument, place)],
    "A certificate's key.",
  ),
  SSLCipherSuite: forWholeHost({
    contexts: SERVER_ONLY,
    args: [1, 2],
    summary: "A host's ciphers, up to TLS 1.2.",
    lower: lowerCiphers,
  }),
  SSLEngine: hostValue(
    "tlsEngine",
    (argument, { report }, directive) =>
      stated(
        readKeyword(argument, { On: true, Off: false, Optional: false }, "On or Off", report) === true,
        directive,
      ),
    "Whether a host speaks TLS.",
  ),
  SSLHonorCipherOrder: hostValue(
    "prefersOwnCiphers",
    aSwitch,
    "Whether the server's order of ciphers counts.",
  ),
  SSLOptions: {
    contexts: ANYWHERE,
    args: [1, Infinity],
    summary: "With client certificates, `StdEnvVars` gives scripts the main `SSL_CLIENT_` variables.",
    lower: lowerOptions,
  },
  SSLProtocol: {
    contexts: SERVER_ONLY,
    args: [1, Infinity],
    wordsAreChecked: true,
    summary: "The versions of TLS.",
    lower: lowerProtocols,
  },
  SSLRequireSSL: {
    contexts: PER_DIRECTORY,
    args: [0, 0],
    summary: "Refuses requests that do not come over HTTPS.",
    lower: (directive, { scope }) =>
      (scope.settings.refusals ??= []).push(stated(not(isHttps(directive.span)), directive)),
  },
  SSLSessionTickets: hostValue("sessionTickets", aSwitch, "Whether sessions resume by ticket."),
  SSLUseStapling: hostValue("staples", aSwitch, "Whether OCSP answers are stapled."),
  SSLVerifyClient: {
    contexts: ANYWHERE,
    args: [1, 1],
    summary:
      "Asks a host's clients for a certificate. A folder can require one where the host's is optional.",
    lower: lowerVerifyClient,
  },
  SSLVerifyDepth: forWholeHost(
    hostValue("verifyDepth", aCount, "The longest chain of a client certificate."),
  ),
};
