import { defineDiagnostics } from "../../diagnostics/diagnostic.js";

export const phpDiagnostics = defineDiagnostics({
  "php-settings-shared": {
    severity: "warning",
    harm: "outage",
    summary:
      "PHP settings are sent with each request, and stay in the PHP-FPM worker for other sites and folders.",
    message: (names: string) =>
      `PHP-FPM keeps these settings for a worker's later requests, so they will reach every site and folder that shares the pool: ${names}.`,
    advice:
      "Convert with --php-pools DIR, which writes a pool for each set of settings and sends each folder to its own. " +
      "Or paste the pool that the output's comments hold into PHP-FPM's pool folder, send these scripts to its socket, and delete PHP_VALUE and PHP_ADMIN_VALUE.",
  },
  "php-settings-too-varied": {
    severity: "warning",
    harm: "outage",
    summary: "A host's PHP settings combine in too many ways for each to have a pool.",
    message: () =>
      "This host's PHP settings combine in too many ways for each to have a pool. They are sent with each request, and stay in the worker for its later ones.",
    advice: "Let fewer of them depend on <If> and <Files>, or move those to ini_set() in the scripts.",
  },
  "php-setting-unwritable": {
    severity: "warning",
    summary: "A PHP setting's value cannot stand in a pool's file.",
    message: (name: string) =>
      `${name} is left out, as a pool's file cannot hold a value with $pool or a control character.`,
    advice: "Change the value, or set it with ini_set() in the scripts.",
  },
  "php-functions-disabled": {
    severity: "warning",
    summary: "PHP-FPM enforces a `disable_functions` or `disable_classes` that mod_php did not.",
    message: (name: string) => `PHP-FPM enforces ${name}, which mod_php only heeds in php.ini.`,
    advice: "If the site calls any of these, take them off the list.",
  },
  "php-ini-not-carried": {
    severity: "warning",
    summary: "Apache's `php.ini` differs from PHP-FPM's in a setting that a pool cannot change.",
    message: (...[name]: [string, string]) => `PHP-FPM has another ${name}, and a pool cannot change it.`,
    advice: (_name: string, file: string) => `Copy this line to ${file}, where it holds for every pool.`,
  },
  "php-ini-only-fpm": {
    severity: "warning",
    harm: "corner",
    summary: "PHP-FPM's `php.ini` has a setting that Apache's left to PHP's default.",
    message: (name: string, file: string) => `PHP-FPM sets ${name}, which ${file} left to PHP's default.`,
    advice: "If the sites count on the default, remove the line from PHP-FPM's php.ini.",
  },
  "php-pool-kept": {
    severity: "warning",
    summary: "The pool that `--php` names lacks what Apache's `php.ini` sets.",
    message: (address: string, names: string) =>
      `The pool at ${address} stays as it is, without what Apache's php.ini sets differently: ${names}.`,
    advice: "Leave out --php to have a pool written, or copy these settings into that pool.",
  },
  "php-version-assumed": {
    severity: "warning",
    harm: "outage",
    summary: "Nothing shows which version of PHP the pools are for.",
    message: (version: string) =>
      `Nothing shows the server's version of PHP, so the steps install ${version}.`,
    advice: "Give it with --php-version, or run a2n on the server.",
  },
});
