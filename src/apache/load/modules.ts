const BUILT_INTO_DEBIAN = "core http log_config logio so unixd version watchdog";

const LOADED_BY_DEFAULT =
  "access_compat alias auth_basic authn_core authn_file authz_core authz_groupfile authz_host authz_user " +
  "autoindex deflate dir env expires filter headers lbmethod_byrequests macro mime mpm_prefork negotiation php " +
  "proxy proxy_balancer proxy_fcgi proxy_http remoteip rewrite setenvif slotmem_shm socache_shmcb ssl " +
  "status substitute vhost_alias";

const DEFAULT_MODULES: ReadonlySet<string> = new Set(`${BUILT_INTO_DEBIAN} ${LOADED_BY_DEFAULT}`.split(" "));

const BUILT_IN_MODULES: ReadonlySet<string> = new Set(BUILT_INTO_DEBIAN.split(" "));

/** Only a server's main config loads these, whereas a site's file may well load an add-on that it needs. */
export const isBasicModule = (module: string): boolean =>
  /^(mpm_(prefork|worker|event)|authz_core|authz_host|unixd|dir|mime)$/.test(module);

/** Absent by default, yet on so many hosts that skipping their sections deserves a word. */
export const COMMON_EXTRA_MODULES: ReadonlySet<string> = new Set(
  "actions brotli cgi cgid fastcgi fcgid include LiteSpeed lsapi php5 php7 php8 security2 speling suphp".split(
    " ",
  ),
);

/** The modules whose source file is not called mod_NAME.c. */
const IRREGULAR_SOURCE_FILES: ReadonlyMap<string, string> = new Map([
  ["core.c", "core"],
  ["http_core.c", "http"],
  ["prefork.c", "mpm_prefork"],
  ["worker.c", "mpm_worker"],
  ["event.c", "mpm_event"],
  ["util_ldap.c", "ldap"],
]);

/** The short name behind `mod_rewrite.c` or `rewrite_module`, the only two forms that Apache knows. */
function shortNameOf(name: string): string | undefined {
  return (
    IRREGULAR_SOURCE_FILES.get(name) ?? /^mod_(.+)\.c$/.exec(name)?.[1] ?? /^(.+)_module$/.exec(name)?.[1]
  );
}

/**
 * The module that an `<IfModule>` asks for. A bare `rewrite` names nothing, as in Apache,
 * but other servers' words, such as `LiteSpeed`, can be switched on.
 */
export function testedModule(name: string): string | undefined {
  return shortNameOf(name) ?? (DEFAULT_MODULES.has(name) ? undefined : name);
}

/** The short name behind any usual form of a module's name. */
export const moduleNamed = (name: string): string => shortNameOf(name) ?? name.replace(/^mod_|\.so$/g, "");

/** Applies the caller's additions and `!` removals, in order. */
export function resolveModules(changes: readonly string[], from: "usual" | "builtIn" = "usual"): Set<string> {
  const modules = new Set(from === "usual" ? DEFAULT_MODULES : BUILT_IN_MODULES);
  for (const change of changes) {
    const module = moduleNamed(change.replace(/^!/, ""));
    if (change.startsWith("!")) modules.delete(module);
    else modules.add(module);
  }
  return modules;
}
