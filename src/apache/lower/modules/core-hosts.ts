import type { Argument, Directive } from "../../parse/syntax-tree.js";
import { readKeyword } from "../arguments.js";
import { lowerDiagnostics } from "../diagnostics.js";
import { argumentAt, type DirectiveTable, NOT_IN_ACCESS_FILE, SERVER_ONLY } from "../directive-row.js";
import { isServerWide, type Place } from "../place.js";
import { readAddress } from "../server/addresses.js";
import { aCount, aDuration, aPath, aSwitch, hostValue } from "../server/host-rows.js";
import { withoutTrailingSlash } from "../server/paths.js";
import { readLogFile } from "./log-config.js";
import { allowEncodedSlashes } from "./proxy.js";

function lowerListen(directive: Directive, { host, report }: Place): void {
  const { value, span } = argumentAt(directive, 0);
  const address = readAddress({ value: /^\d+$/.test(value) ? `*:${value}` : value, span }, report);
  if (address?.port !== undefined) host.listens.push(address);
  else if (address)
    report(lowerDiagnostics["argument-invalid"](span, value, "a port, or an address with a port"));
}

function hostNameIn({ value }: Argument, { host }: Place): string {
  host.values.isNamedHttps = /^https:\/\//i.test(value);
  host.values.namedPort = Number(/:(\d+)\/?$/.exec(value)?.[1]) || null;
  return value.toLowerCase().replace(/^[a-z]+:\/\/|:\d+\/?$|\/$/g, "");
}

function lowerCanonicalName(directive: Directive, place: Place): void {
  const modes = { On: "on", Off: "off", DNS: "dns" };
  const mode = readKeyword(argumentAt(directive, 0), modes, "a setting of UseCanonicalName", place.report);
  if (isServerWide(place) && mode !== "dns") place.host.values.usesOwnName = mode === "on";
  else if (mode !== (place.host.values.usesOwnName ? "on" : "off")) {
    const remedy = "Only On or Off for a whole host is translated. Set it there, beside ServerName.";
    place.report(lowerDiagnostics["directive-untranslated"](directive.span, directive.name, remedy));
  }
}

const TOKENS = {
  Prod: false,
  ProductOnly: false,
  Major: true,
  Minor: true,
  Min: true,
  Minimal: true,
  OS: true,
  Full: true,
};

function lowerLogLevel({ args, span }: Directive, place: Place): void {
  const level = args.findLast(({ value }) =>
    /^(?:emerg|alert|crit|error|warn|notice|info|debug|trace\d)$/i.test(value),
  );
  if (level && isServerWide(place))
    place.host.values.logLevel = level.value.toLowerCase().replace(/trace\d/, "debug");
  if (level && args.length === 1 && isServerWide(place)) return;
  const what = "A LogLevel for one module or section";
  place.report(
    lowerDiagnostics["directive-harmless"](span, what, "The error log has one level for each host."),
  );
}

export const coreHostDirectives: DirectiveTable = {
  AllowEncodedSlashes: allowEncodedSlashes,
  DocumentRoot: hostValue(
    "documentRoot",
    (argument, place) => withoutTrailingSlash(aPath(argument, place)),
    "The folder that a host serves.",
  ),
  ErrorLog: hostValue(
    "errorLog",
    (argument, place) => readLogFile(argument, place) ?? null,
    "The file that errors are logged to.",
  ),
  LimitRequestFieldSize: hostValue("longestFieldBytes", aCount, "The longest request header."),
  LimitRequestLine: hostValue(
    "longestLineBytes",
    aCount,
    "The longest request line. It shares one limit with the headers.",
  ),
  LogLevel: {
    contexts: NOT_IN_ACCESS_FILE,
    args: [1, Infinity],
    summary: "How much the error log holds.",
    lower: lowerLogLevel,
  },
  Protocols: {
    contexts: SERVER_ONLY,
    args: [1, Infinity],
    summary: "`h2` turns on HTTP/2.",
    lower: ({ args }, { host: { values } }) => {
      values.speaksHttp2 =
        values.speaksHttp2 === true || args.some(({ value }) => value.toLowerCase() === "h2");
    },
  },
  ServerAlias: {
    contexts: ["virtualHost"],
    args: [0, Infinity],
    summary: "More names for a host, with wildcards.",
    lower: ({ args }, { host }) => {
      for (const { value } of args) host.otherNames.push(value.toLowerCase());
    },
  },
  ServerName: hostValue("name", hostNameIn, "A host's main name."),
  ServerTokens: hostValue(
    "showsVersion",
    (argument, { report }) => readKeyword(argument, TOKENS, "a setting of ServerTokens", report),
    "`Prod` hides the server's version.",
  ),
  Timeout: hostValue("timeoutSeconds", aDuration, "How long to wait for a client or a back end."),
  UseCanonicalName: {
    contexts: NOT_IN_ACCESS_FILE,
    args: [1, 1],
    summary: "`On` makes redirects and `SERVER_NAME` use `ServerName`, whatever name was asked for.",
    lower: lowerCanonicalName,
  },
  VirtualHost: {
    contexts: ["server"],
    section: true,
    args: [1, Infinity],
    summary: "A host. The first one for an address and port is the default there.",
    lower: (section, { host }) => host.virtualHosts.push(section),
  },
};

/** Stands for 0, which means no limit to Apache and no keep-alive to other servers. */
const AS_GOOD_AS_UNLIMITED = 1_000_000;

export const keepAliveDirectives: DirectiveTable = {
  KeepAlive: hostValue("keepsAlive", aSwitch, "Whether a connection serves several requests."),
  KeepAliveTimeout: hostValue("keepAliveSeconds", aDuration, "How long an idle connection stays open."),
  MaxKeepAliveRequests: hostValue(
    "keepAliveRequests",
    (argument, place) => {
      const count = aCount(argument, place);
      return count === 0 ? AS_GOOD_AS_UNLIMITED : count;
    },
    "How many requests one connection serves.",
  ),
};

export const listenDirectives: DirectiveTable = {
  Listen: {
    contexts: ["server"],
    args: [1, 2],
    summary: "A port, or an address and port, to serve.",
    lower: lowerListen,
  },
};
