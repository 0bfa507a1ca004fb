import type { Argument } from "../parse/syntax-tree.js";
import type { Handler } from "../site/site.js";
import { lowerDiagnostics } from "./diagnostics.js";
import type { Place } from "./place.js";

/** Hosts name PHP in many ways: `application/x-httpd-ea-php73___lsphp`, `php5-script`, `x-mapp-php5`. */
const PHP =
  /^(?:application\/)?(?:x-)?(?:(?:httpd|mapp|ea|alt|fcgid?|fastcgi|su)-)*(?:ls|su)?php(?![a-z])|^proxy:.*fcgi:\/\//;
const PHP_SOURCE = /source$/;
const PHP_EXTENSION = /^(?:php\d*|phtml?|phar)$/;
/** These refuse to run without `Options ExecCGI`. */
const CGI =
  /^(?:cgi|fcgid|fastcgi|wsgi|perl)-script$|^application\/x-httpd-(?:cgi|fcgi)$|^isapi-(?:handler|isa)$/;
const OTHER_CODE =
  /^(?:server-(?:parsed|status|info)|type-map|send-as-is|imap-file|balancer-manager|ldap-status|modperl|mod_python|python-program|jakarta-servlet|[\w-]+-script|proxy:.*|application\/x-httpd-.*|text\/x-server-parsed-html3?)$/;

/** Whether a media type is one of those that Apache treats as the name of a handler. */
export const isHandlerType = (type: string): boolean =>
  /^(?:application\/x-(?:httpd-|lsphp)|text\/x-server-parsed-html)/.test(type) ||
  (!type.includes("/") && PHP.test(type));

/** `extensions` tell what a general FastCGI handler is being used for. */
export function readHandler(
  { value, span }: Argument,
  place: Place,
  extensions: readonly string[] = [],
): Handler {
  const name = value.toLowerCase();
  if (name === "none") return { kind: "none" };
  if (PHP.test(name) && !PHP_SOURCE.test(name)) return { kind: "php" };
  const isForPhp = extensions.some((extension) => PHP_EXTENSION.test(extension));
  if (isForPhp && /^(?:fcgid|fastcgi)-script$/.test(name)) return { kind: "php" };
  if (!CGI.test(name) && !OTHER_CODE.test(name)) return { kind: "file" };
  place.run.afterwards.push(() => {
    // With -ExecCGI Apache refuses these files as well: the pair is the usual way to keep scripts from running.
    if (CGI.test(name) && place.fileOptions.get("execCgi") === false) return;
    place.report(lowerDiagnostics["handler-untranslatable"](span, value));
  });
  return { kind: "untranslatable" };
}
