import {
  defineDiagnostics,
  PHP_EXTENSION,
  PHP_SETTINGS_LINGER,
  queryEscapedOnce,
} from "../../src/built-in.js";

export const caddyDiagnostics = defineDiagnostics({
  "caddy-test-unsupported": {
    severity: "warning",
    summary: "Caddy cannot make one of a condition's tests.",
    message: (what: string) =>
      `Caddy cannot ${what}. The output takes the outcome that refuses more, or rewrites less.`,
    advice: "Make this decision in the application, or say it without that test.",
  },
  "caddy-feature-unsupported": {
    severity: "warning",
    summary: "Something that stock Caddy has no way to do, which the output leaves out.",
    message: (what: string) => `Stock Caddy cannot ${what}, so the output leaves that out.`,
    advice: "Do this in the application.",
  },
  "caddy-passwords-unusable": {
    severity: "warning",
    harm: "outage",
    summary: "Caddy takes only bcrypt passwords, written into the Caddyfile; other users cannot log in.",
    message: (file: string, who: string) => `${who} Until that is mended, they cannot log in.`,
    advice: (file: string) =>
      `Give each a bcrypt password with "htpasswd -B ${file} NAME", and convert again where that file can be read.`,
  },
  "caddy-passwords-copied": {
    severity: "note",
    summary: "Password hashes are copied into the Caddyfile.",
    message: (file: string) =>
      `Caddy reads no password file, so the hashes in ${file} are now in the output.`,
    advice: "Keep the Caddyfile private, and convert again when a password changes.",
  },
  "caddy-links-followed": {
    severity: "warning",
    harm: "opening",
    summary: "Caddy follows every symbolic link.",
    message: () => "Caddy follows every symbolic link, even where these options forbid it.",
    advice: "Make sure that no link in the site leads to files that must stay private.",
  },
  "caddy-host-case": {
    severity: "warning",
    harm: "corner",
    summary: "Caddy does not put a host name in lower case before it looks for that host's folder.",
    message: () =>
      "Caddy looks for the folder under the host name as it came, so a name with capitals gets 404.",
    advice: "Browsers send names in lower case. Check scripts and monitors that may not.",
  },
  "caddy-lifetime-from-access": {
    severity: "warning",
    harm: "corner",
    summary: "Caddy counts a lifetime from the request, never from the file's last change.",
    message: () => "Caddy cannot count from a file's last change, so this lifetime counts from the request.",
    advice: "Shorten it if stale copies would matter.",
  },
  "caddy-type-by-name": {
    severity: "warning",
    harm: "corner",
    summary: "Caddy chooses a header by the file's name, before a script or a back end has named its type.",
    message: () =>
      "Caddy makes this test of the media type by the file's name, and takes a script's answer for text/html.",
    advice: "Files get the right headers. If a script or a back end sends other types, let it set theirs.",
  },
  "caddy-php-extension": PHP_EXTENSION,
  "caddy-php-settings-linger": PHP_SETTINGS_LINGER,
  "caddy-error-script-status": {
    severity: "warning",
    harm: "corner",
    summary: "PHP-FPM does not tell Caddy when an error page's script chooses the status 200.",
    message: () =>
      "If this page's script answers with 200, the visitor still gets the error's status. Any other status, and a redirect, arrives.",
    advice: `Where the script means 200, have it call header("Status: 200 OK") too.`,
  },
  "caddy-variable-empty": {
    severity: "warning",
    summary: "A variable that is not set for a request reaches scripts as an empty one.",
    message: (name: string) =>
      `Where Apache left ${name} unset, Caddy gives scripts an empty one, so isset($_SERVER["${name}"]) is always true.`,
    advice: "Have the scripts test it with empty().",
  },
  "caddy-query-escaped-once": queryEscapedOnce("Caddy"),
});
