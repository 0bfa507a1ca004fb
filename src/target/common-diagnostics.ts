/* What several servers have to say in the same words. Each target lists them under codes of its own. */

import type { DiagnosticDefinition } from "../diagnostics/diagnostic.js";

export const PHP_EXTENSION: DiagnosticDefinition<[]> = {
  severity: "warning",
  summary: "PHP-FPM runs only `.php` and `.phar` files until it is told otherwise.",
  message: () =>
    "This runs files as PHP whose names do not end in .php. PHP-FPM answers 403 for those by default.",
  advice:
    "List their extensions in security.limit_extensions in the FPM pool, or leave it empty to allow any name.",
};

export const PHP_SETTINGS_LINGER: DiagnosticDefinition<[name: string]> = {
  severity: "warning",
  harm: "outage",
  summary: "A PHP setting for one folder stays with the PHP-FPM worker.",
  message: (name) =>
    `PHP-FPM keeps ${name} for the worker's later requests, so it will reach other folders too.`,
  advice: "Move the setting to a .user.ini file in this folder.",
};

export const NAME_SHADOWED: DiagnosticDefinition<[name: string, earlier: string]> = {
  severity: "note",
  summary: "A host name that an earlier host takes is left out.",
  message: (name, earlier) =>
    `Apache gives ${name} to an earlier host, which has ${earlier}, so it is left out here.`,
  advice: "If this host should answer to it, move the host above the other and convert again.",
};

export const queryEscapedOnce = (server: string): DiagnosticDefinition<[]> => ({
  severity: "warning",
  harm: "corner",
  summary: `Apache escapes a kept query a second time in some redirects; ${server} does not.`,
  message: () =>
    `For a request with ?q=a%20b, Apache escapes the query again and redirects to q=a%2520b. ${server} redirects to q=a%20b.`,
  advice: "That is nearly always what was meant. Add [NE] to the rule to say so.",
});

export const certificateChain = (
  server: string,
  directive: string,
): DiagnosticDefinition<[command: string]> => ({
  severity: "warning",
  harm: "outage",
  summary: `${server} reads intermediate certificates only from the certificate's own file.`,
  message: (command) =>
    `${server} has no setting for a separate chain file, so some clients will distrust the site until you run: ${command}`,
  advice: `Then name the new file in ${directive}, and repeat this at each renewal.`,
});
