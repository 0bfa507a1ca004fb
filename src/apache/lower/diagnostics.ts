import { defineDiagnostics } from "../../diagnostics/diagnostic.js";

/** What becomes of a directive when a part of it cannot be translated. */
const FALLBACKS = {
  rule: "A rule that refuses requests will take this test to hold; any other rule applies only where it surely does.",
  flag: "The rule's flag is left out.",
  section:
    "The section's restrictions will apply wherever they might, and the rest only where it surely does.",
  requirement: "It will grant nothing, and its negation will refuse every request.",
  environment: "Its variables will count as set only where that keeps requests out.",
  directive: "The directive is left out.",
};

export type Fallback = keyof typeof FALLBACKS;

const didYouMean = (suggestion: string | undefined, otherwise: string): string =>
  suggestion === undefined ? otherwise : `Did you mean ${suggestion}?`;

export const lowerDiagnostics = defineDiagnostics({
  "argument-count": {
    severity: "error",
    summary: "A directive has too few or too many arguments.",
    message: (name: string, wanted: string, given: number) =>
      `${name} takes ${wanted}, but has ${String(given)}.`,
    advice: "Put quotes around an argument that contains spaces, and check that none is missing.",
  },
  "argument-invalid": {
    severity: "error",
    summary: "An argument is not one that the directive takes.",
    message: (value: string, wanted: string) => `"${value}" is not ${wanted}.`,
    advice: "Correct the argument; Apache does not accept it either.",
  },
  "keyword-unknown": {
    severity: "error",
    summary: "A flag, option or other keyword is not one that Apache knows.",
    message: (...[value, what]: [string, string, string]) => `"${value}" is not ${what}.`,
    advice: (_value: string, _what: string, remedy: string) => remedy,
  },
  "pattern-invalid": {
    severity: "error",
    summary: "A regular expression does not compile.",
    message: (reason: string) => `The regular expression does not compile: ${reason}`,
    advice: "Correct the pattern. A special character that stands for itself needs a backslash.",
  },
  "expression-invalid": {
    severity: "error",
    summary: "An expression does not parse.",
    message: (reason: string) => `The expression does not parse: ${reason}`,
    advice: "Correct the expression. Strings need quotes, and variables are written %{NAME}.",
  },
  "else-without-if": {
    severity: "error",
    summary: "An <Else> or <ElseIf> has no <If> before it.",
    message: (name: string) => `${name} has no <If> before it.`,
    advice: "Put it after an <If> or <ElseIf> in the same section.",
  },
  "negation-misplaced": {
    severity: "error",
    summary: "A negated requirement stands where it can have no effect, which Apache rejects.",
    message: () =>
      "A negated requirement can only refuse, so Apache accepts it only directly inside <RequireAll>.",
    advice: 'Put it in a <RequireAll> section, beside a line that grants, such as "Require all granted".',
  },
  "directive-unknown": {
    severity: "warning",
    summary: "A directive is not one of Apache's or of a well-known add-on.",
    message: (...[name, isSection]: [string, boolean, string | undefined]) =>
      isSection
        ? `${name} is not recognised, so only its restrictions are kept, and they apply to every request.`
        : `${name} is not recognised, so the output leaves it out.`,
    advice: (_name: string, _isSection: boolean, suggestion: string | undefined) =>
      didYouMean(suggestion, "If it belongs to an add-on module, add the target's equivalent by hand."),
  },
  "directive-misplaced": {
    severity: "warning",
    summary: "A directive stands where Apache does not allow it.",
    message: (name: string, place: string) =>
      `${name} is not allowed in ${place}, so the output leaves it out.`,
    advice: "Apache rejects this line too. Move it to where it is allowed, or remove it.",
  },
  "directive-untranslated": {
    severity: "warning",
    summary: "A directive changes Apache's answers and has no translation.",
    message: (...[name]: [string, string]) => `${name} is not translated, so some answers may differ.`,
    advice: (_name: string, remedy: string) => remedy,
  },
  "guard-untranslated": {
    severity: "warning",
    harm: "outage",
    summary: "A directive that restricts access has no translation, so what it covers is closed.",
    message: (...[name]: [string, string]) =>
      `${name} restricts access and is not translated, so the output refuses the requests that it covers.`,
    advice: (_name: string, remedy: string) => remedy,
  },
  "rejected-by-apache": {
    severity: "warning",
    harm: "corner",
    summary: "Apache 2.4 rejects a line whose meaning is clear all the same.",
    message: (...[what]: [string, string]) =>
      `Apache 2.4 rejects ${what} and answers 500; the output does what the line evidently means.`,
    advice: (_what: string, remedy: string) => remedy,
  },
  "pattern-unsupported": {
    severity: "warning",
    summary: "A regular expression uses a feature that cannot be translated.",
    message: (reason: string, fallback: Fallback) =>
      `The regular expression cannot be translated: ${reason.replace(/\.$/, "")}. ${FALLBACKS[fallback]}`,
    advice: "Write the pattern without that feature.",
  },
  "header-line-break": {
    severity: "warning",
    summary: "A header's value holds a line break, which becomes a space.",
    message: () => "A line break would end the header here, so the output has a space in its place.",
    advice: "Take out the \\n or \\r.",
  },
  "value-untranslatable": {
    severity: "warning",
    summary: "A variable, function or test has no counterpart outside Apache.",
    message: (...[what, fallback]: [string, Fallback, string?]) =>
      `${what} cannot be translated. ${FALLBACKS[fallback]}`,
    advice: (_what: string, _fallback: Fallback, suggestion?: string) =>
      didYouMean(suggestion, "Write the directive without it, or move the decision into the application."),
  },
  "rewrite-map-undefined": {
    severity: "warning",
    summary: "A rule uses a map that no RewriteMap of its host defines.",
    message: (name: string, fallback: Fallback) =>
      `No RewriteMap that this rule can see defines "${name}". ${FALLBACKS[fallback]}`,
    advice: "Convert the server's config, with the RewriteMap in the rule's own virtual host.",
  },
  "variable-misspelt": {
    severity: "warning",
    summary: "A rewrite variable is unknown, and close to a real name.",
    message: (...[name]: [string, string]) =>
      `%{${name}} is not a variable, so it is always empty, as in Apache.`,
    advice: (_name: string, suggestion: string) => `Did you mean %{${suggestion}}?`,
  },
  "look-ahead-approximate": {
    severity: "warning",
    harm: "corner",
    summary: "A look-ahead variable is read from the request as it stands.",
    message: (name: string) =>
      `%{${name}} has the value that it has now, not the one it would have after the remaining rules.`,
    advice: "If later rules change the value, test it in a rule that comes after them.",
  },
  "escape-approximate": {
    severity: "warning",
    harm: "corner",
    summary: "A rule escapes only some characters of its captures, and the output escapes all.",
    message: (characters: string) =>
      `The output escapes captures as plain [B] does, so it also escapes ${characters}, unlike Apache.`,
    advice: "Check that the receiver does not rely on those characters arriving unescaped.",
  },
  "host-name-undecidable": {
    severity: "warning",
    summary: "Allow or Deny names a host, which takes a DNS lookup that no target makes.",
    message: (host: string, allows: boolean) =>
      `Whether a client belongs to "${host}" takes a DNS lookup, so ` +
      (allows
        ? "this name lets nobody in."
        : "this name keeps nobody out. The site is left open to those clients rather than closed to all."),
    advice: "Give the addresses or networks in place of the name.",
  },
  "login-untranslatable": {
    severity: "warning",
    harm: "outage",
    summary: "A kind of login or a store of passwords has no counterpart, so what it protects is closed.",
    message: (what: string) =>
      `${what} cannot be translated, so every request that needs this login is refused.`,
    advice: "Use AuthType Basic with an AuthUserFile, or put an authenticating proxy in front.",
  },
  "realm-not-expanded": {
    severity: "warning",
    harm: "corner",
    summary: "An AuthName has a variable, which the login prompt shows as it is written.",
    message: () =>
      "Apache fills in the variable of this realm. The output's prompt shows it as it is written.",
    advice: "Write the realm as plain text. Who may log in does not change.",
  },
  "group-file-unreadable": {
    severity: "warning",
    harm: "outage",
    summary: "The file that AuthGroupFile names cannot be read.",
    message: (filePath: string) => `${filePath} cannot be read, so "Require group" lets nobody in.`,
    advice: 'Convert on a machine that has the file, or list the members with "Require user".',
  },
  "includes-in-every-page": {
    severity: "warning",
    summary: "`XBitHack` runs server-side includes in every HTML file, not only in executable ones.",
    message: () =>
      "The target cannot see a file's execute bit, so it runs server-side includes in every HTML file here.",
    advice: "If visitors can upload HTML, say XBitHack off for that folder.",
  },
  "status-page-replaced": {
    severity: "note",
    summary: "Apache's status page becomes the new server's own, which has another format.",
    message: () => "This URL now shows the new server's own status page, to the same clients.",
    advice:
      "If a monitoring tool reads it, set that tool to NGINX's stub_status or Caddy's Prometheus metrics.",
  },
  "handler-untranslatable": {
    severity: "warning",
    harm: "outage",
    summary: "A handler runs code in a way that the output does not, so its files are refused.",
    message: (name: string) =>
      `The output does not do what the handler ${name} does, so its files are refused.`,
    advice:
      "NGINX and Caddy run CGI programs if Apache has mod_cgi (--module cgi) and Options +ExecCGI. Run other code behind a FastCGI or HTTP server, and pass requests on to it.",
  },
  "listing-shows-more": {
    severity: "warning",
    harm: "opening",
    summary: "IndexIgnore hides names from a folder listing, which no target can.",
    message: () => "The folder's listing will show the names that IndexIgnore hides.",
    advice: 'Move those files elsewhere, or turn the listing off with "Options -Indexes".',
  },
  "rewrite-map-unusable": {
    severity: "warning",
    summary: "A RewriteMap is of a kind that no target has, or its file cannot be read.",
    message: (...[problem]: [string, string]) =>
      `${problem}, so the rules that use this map are not translated.`,
    advice: (_problem: string, remedy: string) => remedy,
  },
  "override-forbidden": {
    severity: "warning",
    harm: "corner",
    summary: "A .htaccess file has a directive that AllowOverride forbids, so its folder is closed.",
    message: (...[name]: [string, string]) =>
      `AllowOverride forbids this ${name}, so Apache answers 500 for the whole folder. The output refuses it.`,
    advice: (_name: string, needed: string) =>
      `Remove the line, or add ${needed} to the folder's AllowOverride.`,
  },
  "back-end-untranslatable": {
    severity: "warning",
    harm: "outage",
    summary: "A back end speaks a protocol that no target does, or a balancer has no member to use.",
    message: (what: string) => `${what} cannot be translated, so no request is passed to it.`,
    advice: "Let the back end speak HTTP, as Tomcat's HTTP connector does, and name it with http://.",
  },
  "address-by-name": {
    severity: "warning",
    summary: "Listen or <VirtualHost> gives a host name where an address belongs.",
    message: (name: string) =>
      `Finding the address of "${name}" takes a DNS lookup, so every address is used.`,
    advice: 'Write the IP address, or "*".',
  },
  "listen-missing": {
    severity: "warning",
    harm: "outage",
    summary: "A server's main config has no Listen.",
    message: () =>
      "There is no Listen, so Apache would not start. The ports of the virtual hosts are used, or 80.",
    advice: "Add a Listen line for each port, or check that the file that has them is included.",
  },
  "certificate-missing": {
    severity: "warning",
    harm: "outage",
    summary: "A host has SSLEngine on and no certificate.",
    message: () => "This host speaks TLS but names no certificate, and cannot be served without one.",
    advice: "Add SSLCertificateFile and SSLCertificateKeyFile.",
  },
  "tls-mixed": {
    severity: "warning",
    harm: "outage",
    summary: "Hosts on one address and port disagree about TLS.",
    message: (port: number) =>
      `This host and the first one on port ${String(port)} disagree about TLS, and a port can only be one or the other.`,
    advice: "Give all hosts on the port the same SSLEngine setting.",
  },
  "host-unreachable": {
    severity: "note",
    summary: "No request can reach a virtual host, so it is left out.",
    message: () =>
      "No Listen leads to this virtual host, or others name its address more closely, so it is left out.",
    advice: "If it should be served, add a Listen line for its port.",
  },
  "log-not-a-file": {
    severity: "warning",
    summary: "A log goes to a program or to syslog, and is left out.",
    message: () => "This log is not a file, so it is left out and the target's default log is used.",
    advice:
      "Log to a file and rotate it with logrotate, or give NGINX's access_log or error_log a syslog: address.",
  },
  "log-field-lost": {
    severity: "note",
    summary: "A log format has fields that no target has.",
    message: (fields: string) => `The log has "-" in place of ${fields}.`,
    advice: "Adjust whatever reads the log, or put the target's nearest variable into its format.",
  },
  "variable-unknown": {
    severity: "note",
    summary: "A rewrite variable is unknown, and so always empty.",
    message: (name: string) => `%{${name}} is not a variable, so it is always empty, as in Apache.`,
    advice: "A request header is written %{HTTP:Name}, and an environment variable %{ENV:NAME}.",
  },
  "directive-harmless": {
    severity: "note",
    summary: "A directive is left out, and no answer changes.",
    message: (...[name]: [string, string]) => `${name} is left out.`,
    advice: (_name: string, reason: string) => reason,
  },
});
