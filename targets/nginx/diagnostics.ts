import {
  defineDiagnostics,
  PHP_EXTENSION,
  PHP_SETTINGS_LINGER,
  queryEscapedOnce,
} from "../../src/built-in.js";

export const nginxDiagnostics = defineDiagnostics({
  "nginx-test-unsupported": {
    severity: "warning",
    summary: "NGINX cannot make one of a condition's tests.",
    message: (what: string) =>
      `NGINX cannot ${what}. The output takes the outcome that refuses more, or rewrites less.`,
    advice: "Make this decision in the application.",
  },
  "nginx-function-unsupported": {
    severity: "warning",
    summary: "Stock NGINX cannot change a value's case or decode it.",
    message: (name: string) =>
      `Stock NGINX has no "${name}" function, so the value is used as it comes. A guard refuses the values that it might have changed.`,
    advice: "Do this in the application, or with the njs module.",
  },
  "nginx-case-redirect": {
    severity: "warning",
    summary: "Stock NGINX cannot redirect to a path in another case.",
    message: () =>
      "Stock NGINX cannot change a path's case, so this redirect is left out. Where Apache redirects, as from /About to /about, NGINX looks for the path as it came, and may answer 404.",
    advice: "Do this in the application, or with the njs module.",
  },
  "nginx-sticky-sessions": {
    severity: "warning",
    summary: "Stock NGINX keeps a visitor with one back end by address, not by cookie.",
    message: () =>
      "Stock NGINX cannot follow a session's route, so each client address stays with one back end instead.",
    advice: "Sessions that are open at the switch may be lost. Behind a CDN, set RemoteIPHeader.",
  },
  "nginx-empty-files": {
    severity: "note",
    summary: "`-s` becomes `-f`.",
    message: () => "NGINX cannot ask for a file's size, so -s also holds for an empty file.",
    advice: "Delete empty files that this rule should pass over.",
  },
  "nginx-redirect-status": {
    severity: "warning",
    harm: "corner",
    summary: "NGINX sends a `Location` only with 301, 302, 303, 307 and 308.",
    message: (status: number, request: string) =>
      `Apache answers ${request} with status ${status}. NGINX cannot redirect with that, so it answers 302.`,
    advice: "Use 301, 302, 303, 307 or 308.",
  },
  "nginx-query-escaped-once": queryEscapedOnce("NGINX"),
  "nginx-expires-from-access": {
    severity: "warning",
    harm: "corner",
    summary: "NGINX cannot count some lifetimes from a file's last change and others from the request.",
    message: () =>
      "NGINX counts all of a site's lifetimes from one point, so this one counts from the request too.",
    advice: 'Use "access" for every lifetime, or "modification" for every one.',
  },
  "nginx-header-name-long": {
    severity: "warning",
    summary: "A header's name is too long for NGINX to replace it for a script.",
    message: (name: string) =>
      `NGINX cannot replace ${name} on its way to or from a script, so the visitor's or the script's own value passes.`,
    advice: "Give the header a name of at most 46 characters.",
  },
  "nginx-header-unsupported": {
    severity: "warning",
    summary: "A header change that stock NGINX cannot make.",
    message: (name: string) =>
      `Stock NGINX cannot make this change to ${name}, so the header goes out unchanged.`,
    advice:
      "Make the change in the application; for PHP's session cookie, with the session.cookie_* settings.",
  },
  "nginx-error-script-success": {
    severity: "warning",
    harm: "corner",
    summary: "An `ErrorDocument` script cannot turn the error into a 200.",
    message: () =>
      "If this script answers 200 for some missing pages, they keep the error's status: PHP-FPM does not say whether a script chose 200 or chose nothing.",
    advice:
      "Most error scripts never do. If this one serves real pages, send those to it with FallbackResource instead.",
  },
  "nginx-underscores-reach-scripts": {
    severity: "warning",
    harm: "opening",
    summary: "Request headers with underscores also reach scripts, once a host lets them in.",
    message: () =>
      "This needs request headers with underscores, and NGINX cannot then keep them from PHP scripts as Apache did: a visitor's X_Real_IP would pass for X-Real-IP.",
    advice:
      "If scripts trust a header that a proxy in front sets, have that proxy drop names with underscores, or delete the underscores_in_headers line.",
  },
  "nginx-includes": {
    severity: "note",
    summary: "NGINX runs server-side includes, but knows fewer commands than Apache.",
    message: () =>
      "NGINX runs #include, #set, #config and #echo. It has no #exec, #flastmod, #fsize or #printenv, and its #if and variables are its own.",
    advice:
      "Search the pages for those. An #include also passes logins and refusals, so allow includes only in pages that you trust.",
  },
  "nginx-php-extension": PHP_EXTENSION,
  "nginx-php-settings-linger": PHP_SETTINGS_LINGER,
  "nginx-proxy-needs-resolver": {
    severity: "warning",
    harm: "outage",
    summary: "A back end whose name depends on the request needs a `resolver`.",
    message: () =>
      "The back end's name depends on the request, and NGINX looks such names up only through a resolver.",
    advice: "Add a resolver directive with your DNS server to the http block.",
  },
  "nginx-snippet-many-hosts": {
    severity: "error",
    summary: "A snippet is the inside of one `server` block, and the input has several hosts.",
    message: (count: number) =>
      `A snippet is the inside of one server block, but this config has ${count} hosts.`,
    advice: "Use --layout site, or convert a file that holds one <VirtualHost>.",
  },
  "nginx-snippet-incomplete": {
    severity: "warning",
    harm: "outage",
    summary: "A snippet needs lines that may only stand outside the `server` block.",
    message: () => "This snippet needs a few lines in the http block; they are in the comment at its top.",
    advice: "Add them there, or use --layout site.",
  },
});
