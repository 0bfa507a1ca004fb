const oneOf = (names: string): RegExp =>
  new RegExp(`^(?:${names.trim().replaceAll(".", "\\.").split(/\s+/).join("|")})$`);

/** PHP has used these before PHP-FPM starts a pool. */
const AT_STARTUP = `browscap extension_dir zend_extension ffi.preload apc.(?:enabled|shm_\\w+)
  opcache.(?:memory_consumption|interned_strings_buffer|max_accelerated_files|max_wasted_percentage)
  opcache.(?:jit_buffer_size|preload|preload_user|huge_code_pages|blacklist_filename|file_cache|file_cache_only)`;

const STARTUP_ONLY = oneOf(AT_STARTUP);

/** PHP_INI_SYSTEM, in PHP and the extensions that come with it. */
const ADMIN_ONLY = oneOf(`${AT_STARTUP}
  allow_url_fopen allow_url_include disable_classes disable_functions doc_root enable_dl expose_php file_uploads
  hard_timeout ffi.enable phar.cache_list realpath_cache_\\w+ sendmail_path sys_temp_dir syslog.(?:facility|ident)
  upload_tmp_dir user_dir user_ini.\\w+ xmlrpc_errors zend.signal_check curl.cainfo sqlite3.extension_dir
  ldap.max_links pdo_mysql.default_socket mysqlnd.(?:debug|collect_memory_statistics)
  mysqli.(?:allow_local_infile|local_infile_directory|reconnect|rollback_on_cached_plink)
  (?:mysqli|pgsql|odbc).(?:allow_persistent|max_persistent|max_links) pgsql.auto_reset_persistent
  opcache.(?:enable_cli|enable_file_override|error_log|file_cache_consistency_checks|force_restart_timeout)
  opcache.(?:jit_hot_\\w+|jit_max_(?:exit_counters|root_traces|side_traces)|lockfile_path|log_verbosity_level)
  opcache.(?:max_file_size|opt_debug_level|optimization_level|preferred_memory_model|protect_memory)
  opcache.(?:record_warnings|restrict_api|save_comments|use_cwd|validate_permission|validate_root)`);

export const isStartupOnly = (name: string): boolean => STARTUP_ONLY.test(name);

/**
 * Whether mod_php acts on a directive for this setting. PHP-FPM is less strict: it takes any setting as a
 * `php_value`, and loads whatever `extension` names.
 */
export const isHeeded = (name: string, admin: boolean): boolean =>
  /^\w[\w.-]*$/.test(name) && !/^(?:zend_)?extension$/i.test(name) && (admin || !ADMIN_ONLY.test(name));
