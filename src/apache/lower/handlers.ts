import type { Argument } from "../parse/syntax-tree.js";
import type { Handler } from "../site/site.js";
import { admitsNobody, admitsOnlyLocalClients } from "./audience.js";
import { lowerDiagnostics } from "./diagnostics.js";
import { optionAt, type Place } from "./place.js";
import { fastCgiAddress, parseBackEnd } from "./server/back-ends.js";

/** Hosts name PHP in many ways: `application/x-httpd-ea-php73___lsphp`, `php5-script`, `x-mapp-php5`. */
const PHP =
  /^(?:application\/)?(?:x-)?(?:(?:httpd|mapp|ea|alt|fcgid?|fastcgi|su)-)*(?:ls|su)?php(?![a-z])|^proxy:.*fcgi:\/\//;
const PHP_SOURCE = /source$/;
const PHP_EXTENSION = /^(?:php\d*|phtml?|phar)$/;
/** These refuse to run without `Options ExecCGI`. */
const CGI =
  /^(?:cgi|fcgid|fastcgi|wsgi|perl)-script$|^application\/x-httpd-(?:cgi|fcgi)$|^isapi-(?:handler|isa)$/;
const MOD_CGI = /^(?:cgi-script|application\/x-httpd-cgi)$/;
const OTHER_CODE =
  /^(?:server-(?:parsed|status|info)|type-map|send-as-is|imap-file|balancer-manager|ldap-status|modperl|mod_python|python-program|jakarta-servlet|[\w-]+-script|proxy:.*|application\/x-httpd-.*|text\/x-server-parsed-html3?)$/;

/** Whether a media type is one of those that Apache treats as the name of a handler. */
export const isHandlerType = (type: string): boolean =>
  /^(?:application\/x-(?:httpd-|lsphp)|text\/x-server-parsed-html)/.test(type) ||
  (!type.includes("/") && PHP.test(type));

const STATUS_PAGE = /^(?:server-(?:status|info)|balancer-manager|ldap-status)$/;

function reportUntranslatable({ value, span }: Argument, place: Place): void {
  const name = value.toLowerCase();
  const { settings } = place.scope;
  // With -ExecCGI Apache refuses these files as well: the pair is the usual way to keep scripts from running.
  if (CGI.test(name) && optionAt(place, "execCgi") === false) return;
  if (place.context === "directory" && admitsNobody(settings)) return;
  if (STATUS_PAGE.test(name) && admitsOnlyLocalClients(settings)) {
    const reason = "The page, which only local clients could see, is now closed. Change whatever reads it.";
    place.report(lowerDiagnostics["directive-untranslated"](span, `The handler ${value}`, reason));
  } else place.report(lowerDiagnostics["handler-untranslatable"](span, value));
}

/** In `.htaccess` files alone, the options say where PHP-FPM is. */
function phpAt(name: string, { run, host }: Place): Handler {
  const backEnd = run.tree.server && parseBackEnd(name.replace(/^proxy:/i, ""));
  return backEnd ? { kind: "php", address: fastCgiAddress(backEnd, host) } : { kind: "php" };
}

/** `extensions` tell what a general FastCGI handler is being used for. */
export function readHandler(argument: Argument, place: Place, extensions: readonly string[] = []): Handler {
  const name = argument.value.toLowerCase();
  if (name === "none") return { kind: "none" };
  if (name === "server-parsed" && place.run.runsIncludes) return { kind: "file", isParsed: true };
  if (name === "server-status" && place.run.showsStatus) {
    place.report(lowerDiagnostics["status-page-replaced"](argument.span));
    return { kind: "status" };
  }
  if (PHP.test(name) && !PHP_SOURCE.test(name)) return phpAt(argument.value, place);
  const isForPhp = extensions.some((extension) => PHP_EXTENSION.test(extension));
  if (isForPhp && /^(?:fcgid|fastcgi)-script$/.test(name)) return { kind: "php" };
  if (!CGI.test(name) && !OTHER_CODE.test(name)) return { kind: "file" };
  const { afterwards, runsCgi, tree, enabledOptions } = place.run;
  const runs = runsCgi && MOD_CGI.test(name);
  // `.htaccess` files alone may count on an ExecCGI in the server's config, which a2n cannot see.
  const mayRunUnseen = (): boolean => !tree.server && !enabledOptions.has("execCgi");
  // It waits its turn twice, since the section's access rules are themselves finished afterwards.
  afterwards.push(() =>
    afterwards.push(() => {
      if (!runs || mayRunUnseen()) reportUntranslatable(argument, place);
    }),
  );
  return { kind: runs ? "cgi" : "untranslatable" };
}
