import { differs, harmless, type Rows } from "./row.js";

/** Finding, describing, filtering and caching files. */
export const contentRows: Rows = {
  alias: [
    differs(
      "RedirectRelative",
      "Redirects name the scheme and host. For relative ones, set absolute_redirect off in NGINX.",
    ),
  ],
  autoindex: [
    harmless(
      `AddAlt AddAltByEncoding AddAltByType AddDescription AddIcon AddIconByEncoding AddIconByType
      DefaultIcon FancyIndexing IndexHeadInsert IndexOrderDefault IndexStyleSheet`,
      "NGINX's listing has one plain look, sorted by name. For another, use the fancyindex add-on (Caddy: a browse template).",
    ),
    harmless(
      "HeaderName ReadmeName",
      "To put text around NGINX's listing, use add_before_body and add_after_body.",
    ),
    differs(
      "IndexIgnoreReset",
      "NGINX lists every name that does not start with a dot. Turn listings off with Options -Indexes, or move the files (Caddy: hide).",
    ),
  ],
  brotli: [
    harmless(
      `BrotliAlterETag BrotliCompressionMaxInputBlock BrotliCompressionQuality BrotliCompressionWindow
      BrotliFilterNote`,
      "Stock NGINX compresses with gzip only. With the ngx_brotli add-on, see brotli_comp_level and brotli_window.",
    ),
  ],
  buffer: [
    harmless(
      "BufferSize",
      "NGINX buffers by default: see output_buffers, fastcgi_buffers and proxy_buffers.",
    ),
  ],
  cache: [
    differs(
      "CacheEnable",
      "Nothing is cached, so every request reaches the application. Set up fastcgi_cache or proxy_cache.",
    ),
    harmless(
      "CacheDisable",
      "Nothing is cached until you set up fastcgi_cache or proxy_cache. Then use proxy_no_cache and proxy_cache_bypass, or their fastcgi_ twins.",
    ),
    harmless(
      "CacheDefaultExpire CacheLastModifiedFactor CacheMaxExpire CacheMinExpire",
      "With a cache in NGINX, set lifetimes by proxy_cache_valid or fastcgi_cache_valid.",
    ),
    harmless(
      "CacheDetailHeader CacheHeader",
      "With a cache in NGINX, send $upstream_cache_status by add_header.",
    ),
    harmless(
      `CacheIgnoreCacheControl CacheIgnoreHeaders CacheIgnoreNoLastMod CacheStoreExpired CacheStoreNoStore
      CacheStorePrivate`,
      "With a cache in NGINX, see proxy_ignore_headers and proxy_hide_header.",
    ),
    harmless(
      "CacheIgnoreQueryString CacheIgnoreURLSessionIdentifiers CacheKeyBaseURL",
      "With a cache in NGINX, build the key by proxy_cache_key.",
    ),
    harmless(
      "CacheLock CacheLockMaxAge CacheLockPath CacheStaleOnError",
      "With a cache in NGINX, see proxy_cache_lock and proxy_cache_use_stale.",
    ),
    harmless("CacheQuickHandler", "NGINX always checks access before it looks in a cache."),
  ],
  cache_disk: [
    harmless(
      `CacheDirLength CacheDirLevels CacheMaxFileSize CacheMinFileSize CacheReadSize CacheReadTime CacheRoot`,
      "The folder, its levels and its size are arguments of proxy_cache_path or fastcgi_cache_path.",
    ),
  ],
  cache_socache: [
    harmless(
      `CacheSocache CacheSocacheMaxSize CacheSocacheMaxTime CacheSocacheMinTime CacheSocacheReadSize
      CacheSocacheReadTime`,
      "NGINX caches in files. To keep them in memory, put proxy_cache_path on a tmpfs.",
    ),
  ],
  case_filter: [
    differs(
      "CaseFilter",
      "This example module turns responses into upper case. Do that in the application if it is wanted.",
    ),
  ],
  case_filter_in: [
    differs(
      "CaseFilterIn",
      "This example module turns request bodies into upper case. Do that in the application if it is wanted.",
    ),
  ],
  cern_meta: [
    differs(
      "MetaDir MetaFiles MetaSuffix",
      "Meta files are not read. Write their headers as Header lines in <Files> sections, and convert again.",
    ),
  ],
  charset_lite: [
    differs(
      "CharsetDefault CharsetOptions CharsetSourceEnc",
      "Convert the files once with iconv. NGINX's source_charset and charset recode only where there is a charset_map.",
    ),
  ],
  dav: [
    differs(
      "DAV DAVBasePath DAVDepthInfinity DAVLockDiscovery DAVMinTimeout",
      "NGINX's dav_methods has no PROPFIND or LOCK, which most clients need. Add the dav-ext module, or proxy to a WebDAV server.",
    ),
  ],
  dav_fs: [
    harmless("DAVLockDB DAVLockDBType", "With the dav-ext add-on, locks are kept in dav_ext_lock_zone."),
  ],
  dav_lock: [harmless("DAVGenericLockDB", "With the dav-ext add-on, locks are kept in dav_ext_lock_zone.")],
  deflate: [
    harmless("DeflateCompressionLevel", "Set gzip_comp_level in NGINX."),
    harmless(
      "DeflateBufferSize DeflateMemLevel DeflateWindowSize",
      "The nearest NGINX setting is gzip_buffers, whose default suits most sites.",
    ),
    harmless(
      "DeflateAlterEtag",
      "NGINX marks the ETag of a compressed response as weak, and conditional requests still work.",
    ),
    harmless("DeflateFilterNote", "Put $gzip_ratio in NGINX's log_format."),
    harmless(
      "DeflateInflateLimitRequestBody DeflateInflateRatioBurst DeflateInflateRatioLimit",
      "NGINX does not decompress request bodies. Set such limits where the application does.",
    ),
  ],
  dialup: [harmless("ModemStandard", "To slow responses down, set limit_rate in NGINX.")],
  dir: [
    differs(
      "DirectoryCheckHandler",
      "Folders get their index file and closing slash whatever their handler. Use DirectoryIndex disabled and DirectorySlash Off where they should not.",
    ),
    differs(
      "DirectoryIndexRedirect",
      "The index file is served in place. To send visitors to its own URL, add RewriteRule ^$ index.html [R].",
    ),
  ],
  ext_filter: [
    differs(
      "ExtFilterDefine ExtFilterOptions",
      "NGINX pipes no response through a program. Use sub_filter for plain replacements, or filter in the application.",
    ),
  ],
  file_cache: [harmless("CacheFile MMapFile", "Set open_file_cache in NGINX.")],
  filter: [
    harmless(
      "FilterProtocol FilterTrace",
      "NGINX's filters adjust headers such as Content-Length themselves. Delete it.",
    ),
  ],
  imagemap: [
    differs("ImapBase ImapDefault ImapMenu", "Replace server-side image maps with HTML's <map> element."),
  ],
  include: [
    differs("SSIStartTag SSIEndTag", "NGINX knows only <!--# and -->. Change the tags in the pages."),
    differs(
      "SSILegacyExprParser",
      "NGINX's SSI conditions are simpler than either of Apache's. Check each #if in the pages.",
    ),
    differs(
      "SSIErrorMsg SSITimeFormat SSIUndefinedEcho",
      "Set it in the page, with #config errmsg, #config timefmt or #echo default.",
    ),
    harmless("SSIEtag SSILastModified", "Set ssi_last_modified on in NGINX."),
  ],
  mime: [
    differs(
      "AddInputFilter RemoveInputFilter",
      "NGINX passes request bodies on unchanged. Decompress or edit them in the application.",
    ),
    differs(
      "DefaultLanguage",
      "Send Content-Language with a Header line. To choose a page by language, test %{HTTP:Accept-Language} in a RewriteCond.",
    ),
    differs(
      "ModMimeUsePathInfo",
      "The type comes from the file's own name. Let the script set Content-Type.",
    ),
    differs(
      "MultiviewsMatch",
      "Name the extensions to try in rewrite rules with -f conditions, or in NGINX's try_files.",
    ),
    differs(
      "TypesConfig",
      "Debian's table of media types is assumed. Write your own entries as AddType lines.",
    ),
  ],
  mime_magic: [
    differs(
      "MimeMagicFile",
      "NGINX does not guess a type from a file's content. Give the files extensions, or use ForceType.",
    ),
  ],
  negotiation: [harmless("CacheNegotiatedDocs", "It concerns HTTP/1.0 caches only. Delete it.")],
  reflector: [
    differs(
      "ReflectorHeader",
      "Send a request header back with add_header NAME $http_name. Echoing the body takes an application.",
    ),
  ],
  sed: [
    differs("InputSed", "NGINX passes request bodies on unchanged. Edit them in the application."),
    differs("OutputSed", "Use sub_filter for plain replacements. Anything more belongs in the application."),
  ],
  speling: [
    differs(
      "CheckSpelling CheckCaseOnly CheckBasenameMatch",
      "A URL with a typo or in the wrong case gets 404. Add a Redirect for each one that your logs show, or look for the file in a 404 script.",
    ),
  ],
  substitute: [
    differs(
      "SubstituteInheritBefore",
      "NGINX applies all replacements in one pass, so none sees the result of another. Merge those that build on each other.",
    ),
    harmless("SubstituteMaxLineLength", "Nothing is needed: sub_filter has no limit on a line's length."),
  ],
  usertrack: [
    differs(
      `CookieTracking CookieDomain CookieExpires CookieHttpOnly CookieName CookieSameSite CookieSecure
      CookieStyle`,
      "Set userid on in NGINX, with userid_name, userid_domain, userid_expires and userid_flags. The cookie's value has another format.",
    ),
  ],
  vhost_alias: [
    differs(
      "VirtualScriptAlias VirtualScriptAliasIP",
      "Run the scripts through fcgiwrap, and build SCRIPT_FILENAME from $host or $server_addr.",
    ),
  ],
  xml2enc: [
    harmless(
      "xml2EncAlias xml2EncDefault xml2StartParse",
      "It prepares text for Apache's HTML filters. NGINX's sub_filter works on bytes and needs none.",
    ),
  ],
};
