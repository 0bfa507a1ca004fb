import { differs, guards, harmless, type Rows } from "./row.js";

/** Widely used modules that do not come with Apache, and LiteSpeed's own directives. */
export const addOnRows: Rows = {
  security2: [
    differs(
      `SecRuleEngine SecRule SecAction SecDefaultAction SecMarker SecRequestBodyAccess SecResponseBodyAccess
      SecRequestBodyLimit SecRequestBodyNoFilesLimit SecRequestBodyLimitAction`,
      "No request is filtered. Load the same rules with the ModSecurity connector for NGINX (Caddy: the Coraza plug-in).",
    ),
    harmless(
      `SecRuleRemoveById SecRuleRemoveByMsg SecRuleRemoveByTag SecRuleUpdateTargetById
      SecRuleUpdateActionById SecRuleInheritance`,
      "It adjusts rules that are defined elsewhere. Keep it with them if you install ModSecurity for NGINX.",
    ),
    harmless(
      `SecAuditEngine SecAuditLog SecAuditLogParts SecAuditLogType SecAuditLogRelevantStatus SecDebugLog
      SecDebugLogLevel SecDataDir SecTmpDir SecPcreMatchLimit SecPcreMatchLimitRecursion SecServerSignature
      SecStatusEngine`,
      "It sets up ModSecurity itself. Keep it with the rules if you install ModSecurity for NGINX.",
    ),
  ],
  security: [
    differs(
      "SecFilter SecFilterSelective SecFilterDefaultAction",
      "ModSecurity 1 does not run on Apache 2.4 or NGINX. Write the test as a RewriteCond, before a rule with [F].",
    ),
    harmless(
      `SecFilterEngine SecFilterScanPOST SecFilterCheckURLEncoding SecFilterCheckUnicodeEncoding
      SecFilterForceByteRange SecFilterInheritance SecFilterRemove`,
      "ModSecurity 1 does not run on Apache 2.4 or NGINX. Delete it.",
    ),
  ],
  evasive: [
    differs(
      "DOSPageCount DOSPageInterval DOSSiteCount DOSSiteInterval DOSBlockingPeriod DOSWhitelist",
      "No client is slowed down. Set limit_req_zone and limit_req in NGINX.",
    ),
    harmless(
      "DOSHashTableSize DOSEmailNotify DOSLogDir DOSSystemCommand",
      "limit_req reports to error_log, where a tool such as fail2ban can act on it.",
    ),
  ],
  limitipconn: [
    differs("MaxConnPerIP NoIPLimit OnlyIPLimit", "Set limit_conn_zone and limit_conn in NGINX."),
  ],
  bw: [
    differs(
      "BandWidthModule ForceBandWidthModule BandWidth MinBandWidth LargeFileLimit",
      "Set limit_rate and limit_rate_after in NGINX.",
    ),
  ],
  pagespeed: [
    harmless(
      `ModPagespeed ModPagespeedEnableFilters ModPagespeedDisableFilters ModPagespeedRewriteLevel
      ModPagespeedAllow ModPagespeedDisallow ModPagespeedDomain ModPagespeedMapOriginDomain
      ModPagespeedMapRewriteDomain ModPagespeedFileCachePath ModPagespeedModifyCachingHeaders`,
      "Pages are served as written. Minify and resize assets when the site is built.",
    ),
  ],
  gzip: [
    harmless(
      `mod_gzip_on mod_gzip_dechunk mod_gzip_item_include mod_gzip_item_exclude mod_gzip_minimum_file_size
      mod_gzip_maximum_file_size mod_gzip_maximum_inmem_size mod_gzip_min_http mod_gzip_keep_workfiles
      mod_gzip_temp_dir mod_gzip_send_vary mod_gzip_can_negotiate mod_gzip_static_suffix
      mod_gzip_update_static mod_gzip_handle_methods mod_gzip_add_header_count`,
      "mod_gzip belongs to Apache 1.3. Use AddOutputFilterByType DEFLATE, which is translated, or gzip on in NGINX.",
    ),
  ],
  litespeed: [
    harmless(
      "CacheLookup CacheKeyModify CacheEngine CacheMaxStaleAge",
      "LiteSpeed's page cache is gone, so every request reaches PHP. Set up fastcgi_cache, or use another caching plug-in.",
    ),
    harmless(
      "LSPHP_ProcessGroup LSPHP_Workers",
      "PHP-FPM manages its own processes: see the pm settings of its pool.",
    ),
    differs(
      "LsRecaptcha WordPressProtect",
      "NGINX has no such defence built in. Slow down logins with limit_req.",
    ),
  ],
  lsapi: [
    differs(
      "lsapi_phpini",
      "PHP-FPM does not read that php.ini. Copy its settings into the pool, or into a .user.ini.",
    ),
    harmless("lsapi_engine lsapi_mod_php_behaviour", "PHP runs in PHP-FPM, whose socket --php names."),
  ],
  xsendfile: [
    differs(
      `XSendFile XSendFilePath XSendFileAllowAbove XSendFileUnescape XSendFileIgnoreEtag
      XSendFileIgnoreLastModified`,
      "NGINX ignores X-Sendfile, so downloads come out empty. Let the application send X-Accel-Redirect with the URL of an internal location.",
    ),
  ],
  geoip: [
    differs(
      `GeoIPEnable GeoIPDBFile GeoIPEnableUTF8 GeoIPOutput GeoIPScanProxyHeaders GeoIPUseLastXForwardedForIP`,
      "The GEOIP variables are never set, so rules that block by country block nobody. Use NGINX's geoip or geoip2 module.",
    ),
  ],
  maxminddb: [
    differs(
      "MaxMindDBEnable MaxMindDBFile MaxMindDBEnv MaxMindDBNetworkEnv",
      "Its variables are never set, so rules that block by country block nobody. Use NGINX's geoip2 add-on.",
    ),
  ],
  shib: [
    guards(
      "ShibRequireSession",
      "Run Shibboleth's FastCGI authorizer with the nginx-http-shibboleth add-on, or a SAML proxy behind auth_request.",
    ),
    differs(
      `ShibRequestSetting ShibUseHeaders ShibUseEnvironment ShibCompatValidUser ShibCompatWith24 ShibDisable
      ShibConfig`,
      "Run Shibboleth's FastCGI authorizer with the nginx-http-shibboleth add-on, or a SAML proxy behind auth_request.",
    ),
  ],
  auth_mellon: [
    guards(
      "MellonEnable MellonRequire MellonCond",
      "Put a SAML proxy behind auth_request (Caddy: forward_auth).",
    ),
    differs(
      `MellonEndpointPath MellonIdPMetadataFile MellonSPCertFile MellonSPMetadataFile MellonSPPrivateKeyFile
      MellonUser MellonVariable`,
      "Give these settings to a SAML proxy behind auth_request (Caddy: forward_auth).",
    ),
  ],
  auth_openidc: [
    differs(
      `OIDCProviderMetadataURL OIDCClientID OIDCClientSecret OIDCRedirectURI OIDCCryptoPassphrase OIDCScope
      OIDCRemoteUserClaim OIDCResponseType OIDCUnAuthAction OIDCPassClaimsAs OIDCCookiePath
      OIDCSessionInactivityTimeout OIDCSessionMaxDuration`,
      "Give these settings to a login service such as oauth2-proxy, behind auth_request (Caddy: forward_auth).",
    ),
  ],
  auth_cas: [
    differs(
      `CASLoginURL CASValidateURL CASCookiePath CASScope CASAuthNHeader CASCertificatePath CASRootProxiedAs
      CASVersion`,
      "Use a CAS client in the application, or a login service behind auth_request (Caddy: forward_auth).",
    ),
  ],
  auth_gssapi: [
    differs(
      "GssapiCredStore GssapiAllowedMech GssapiBasicAuth GssapiLocalName GssapiSSLonly GssapiUseSessions",
      "Kerberos logins need NGINX's SPNEGO add-on, or a login service behind auth_request.",
    ),
  ],
  auth_kerb: [
    differs(
      `Krb5Keytab KrbAuthRealms KrbMethodK5Passwd KrbMethodNegotiate KrbServiceName KrbLocalUserMapping
      KrbSaveCredentials KrbVerifyKDC`,
      "Kerberos logins need NGINX's SPNEGO add-on, or a login service behind auth_request.",
    ),
  ],
  authnz_external: [
    differs(
      "AuthExternal DefineExternalAuth AddExternalAuth SetExternalAuthMethod GroupExternal",
      "Run the checker in a service behind auth_request (Caddy: forward_auth).",
    ),
  ],
  rpaf: [
    differs(
      `RPAFenable RPAFheader RPAFproxy_ips RPAFsethostname RPAF_Enable RPAF_Header RPAF_ProxyIPs
      RPAF_SetHostName RPAF_SetHTTPS RPAF_SetPort`,
      "Set real_ip_header and set_real_ip_from (Caddy: trusted_proxies). Until then, address rules see the proxy's address.",
    ),
  ],
  mpm_itk: [
    differs(
      "AssignUserID",
      "Give the site a PHP-FPM pool with this user and group, and let NGINX's user read the static files.",
    ),
  ],
  ruid2: [
    differs(
      "RMode RUidGid RGroups",
      "Give the site a PHP-FPM pool with this user and group, and let NGINX's user read the static files.",
    ),
  ],
  dav_svn: [
    differs(
      "SVNPath SVNParentPath SVNListParentPath AuthzSVNAccessFile",
      "Subversion over HTTP needs Apache. Keep one on loopback for the repositories, behind proxy_pass.",
    ),
  ],
};
