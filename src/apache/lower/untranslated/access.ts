import { differs, guards, harmless, type Rows } from "./row.js";

/** Logins, sessions and other ways to restrict access. A login that no target has is closed by its `AuthType`. */
export const accessRows: Rows = {
  allowmethods: [
    guards("AllowMethods", "Write it as Require method, which is translated, or add limit_except in NGINX."),
  ],
  auth_basic: [
    harmless("AuthBasicAuthoritative", "NGINX asks one password file, and its answer is final."),
    differs(
      "AuthBasicFake",
      "Send the back end its credentials with proxy_set_header Authorization, or fastcgi_param HTTP_AUTHORIZATION.",
    ),
    differs(
      "AuthBasicUseDigestAlgorithm",
      "NGINX cannot read Digest hashes. Make a new password file with htpasswd.",
    ),
  ],
  auth_digest: [
    differs(
      `AuthDigestAlgorithm AuthDigestDomain AuthDigestProvider AuthDigestQop AuthDigestFile
      AuthDigestGroupFile`,
      "Stock NGINX and Caddy have no Digest login. Use AuthType Basic over HTTPS, with a new password file from htpasswd.",
    ),
    harmless(
      "AuthDigestNcCheck AuthDigestNonceLifetime AuthDigestShmemSize",
      "It tunes Digest login, which stock NGINX and Caddy lack. Delete it when you move to Basic.",
    ),
  ],
  auth_form: [
    differs(
      `AuthFormAuthoritative AuthFormBody AuthFormDisableNoStore AuthFormFakeBasicAuth AuthFormLocation
      AuthFormLoginRequiredLocation AuthFormLoginSuccessLocation AuthFormLogoutLocation AuthFormMethod
      AuthFormMimetype AuthFormPassword AuthFormProvider AuthFormSitePassphrase AuthFormSize
      AuthFormUsername`,
      "Move the login form into the application, or into a login service behind auth_request (Caddy: forward_auth).",
    ),
  ],
  authn_anon: [
    differs(
      "Anonymous Anonymous_LogEmail Anonymous_MustGiveEmail Anonymous_NoUserId Anonymous_VerifyEmail",
      "There is no anonymous login. Add a guest user to the password file, or open the folder.",
    ),
  ],
  authn_core: [
    differs(
      "<AuthnProviderAlias>",
      "NGINX reads one password file for each place. Join the files, and name the result in AuthUserFile.",
    ),
  ],
  authn_dbd: [
    differs(
      "AuthDBDUserPWQuery AuthDBDUserRealmQuery",
      "Export the users to a password file, or query the database in a service behind auth_request (Caddy: forward_auth).",
    ),
  ],
  authn_dbm: [
    differs(
      "AuthDBMType AuthDBMUserFile",
      "Export the users as name:hash lines, and name that file in AuthUserFile.",
    ),
  ],
  authn_socache: [
    harmless(
      "AuthnCacheContext AuthnCacheEnable AuthnCacheProvideFor AuthnCacheSOCache AuthnCacheTimeout",
      "A password file needs no cache. The answers of an auth_request service can be kept with proxy_cache.",
    ),
  ],
  authnz_fcgi: [
    guards(
      "AuthnzFcgiCheckAuthnProvider",
      "Call the authorizer with auth_request, through an internal location that has fastcgi_pass.",
    ),
    differs(
      "AuthnzFcgiDefineProvider",
      "Give the authorizer an internal location with fastcgi_pass, and call that with auth_request.",
    ),
  ],
  authnz_ldap: [
    differs(
      `AuthLDAPAuthorizePrefix AuthLDAPBindAuthoritative AuthLDAPBindDN AuthLDAPBindPassword
      AuthLDAPCharsetConfig AuthLDAPCompareAsUser AuthLDAPCompareDNOnServer AuthLDAPDereferenceAliases
      AuthLDAPGroupAttribute AuthLDAPGroupAttributeIsDN AuthLDAPInitialBindAsUser AuthLDAPInitialBindPattern
      AuthLDAPMaxSubGroupDepth AuthLDAPRemoteUserAttribute AuthLDAPRemoteUserIsDN AuthLDAPSearchAsUser
      AuthLDAPSubGroupAttribute AuthLDAPSubGroupClass AuthLDAPURL AuthzLDAPAuthoritative`,
      "Stock NGINX and Caddy do not speak LDAP. Give these settings to a login service behind auth_request (Caddy: forward_auth).",
    ),
  ],
  ldap: [
    harmless(
      `LDAPCacheEntries LDAPCacheTTL LDAPConnectionPoolTTL LDAPConnectionTimeout LDAPLibraryDebug
      LDAPOpCacheEntries LDAPOpCacheTTL LDAPReferralHopLimit LDAPReferrals LDAPRetries LDAPRetryDelay
      LDAPSharedCacheFile LDAPSharedCacheSize LDAPTimeout LDAPTrustedClientCert LDAPTrustedGlobalCert
      LDAPTrustedMode LDAPVerifyServerCert`,
      "It sets up Apache's own LDAP client. Carry it over to the service that checks logins.",
    ),
  ],
  authz_core: [
    differs("<AuthzProviderAlias>", "Write the aliased requirement out in each Require that uses it."),
    differs(
      "AuthzSendForbiddenOnFailure",
      "A user who logs in but is not allowed gets 401, as by Apache's default. An auth_request service can answer 403 instead.",
    ),
  ],
  authz_dbd: [
    differs(
      "AuthzDBDLoginToReferer AuthzDBDQuery AuthzDBDRedirectQuery",
      "Run the query in a service behind auth_request (Caddy: forward_auth), or list the users with Require user.",
    ),
  ],
  authz_dbm: [
    differs(
      "AuthDBMGroupFile AuthzDBMType",
      "Export the groups to a text file, and use AuthGroupFile with Require group.",
    ),
  ],
  authz_groupfile: [
    harmless(
      "AuthzGroupFileAuthoritative",
      "Apache 2.4 dropped it in favour of <RequireAny> and <RequireAll>. Delete it.",
    ),
  ],
  authz_user: [
    harmless(
      "AuthzUserAuthoritative",
      "Apache 2.4 dropped it in favour of <RequireAny> and <RequireAll>. Delete it.",
    ),
  ],
  ident: [
    harmless(
      "IdentityCheck IdentityCheckTimeout",
      "NGINX makes no ident lookups, so the log's ident field is always a dash.",
    ),
  ],
  remoteip: [
    differs("RemoteIPProxiesHeader", "NGINX keeps only the nearest proxy's address, in $realip_remote_addr."),
    differs(
      "RemoteIPProxyProtocol RemoteIPProxyProtocolExceptions",
      "Add proxy_protocol to listen, and set real_ip_header proxy_protocol. Clients that connect directly need a port of their own.",
    ),
  ],
  request: [
    harmless("KeptBodySize", "It keeps a request's body for Apache's form login and includes. Delete it."),
  ],
  session: [
    differs(
      `Session SessionEnv SessionExclude SessionExpiryUpdateInterval SessionHeader SessionInclude
      SessionMaxAge`,
      "NGINX and Caddy keep no sessions. Use the application's own.",
    ),
  ],
  session_cookie: [
    differs(
      "SessionCookieName SessionCookieName2 SessionCookieRemove",
      "Let the application set its own session cookie. Visitors will have to log in again.",
    ),
  ],
  session_crypto: [
    differs(
      "SessionCryptoCipher SessionCryptoDriver SessionCryptoPassphrase SessionCryptoPassphraseFile",
      "Encrypt sessions in the application. The cookies that Apache issued will no longer be read.",
    ),
  ],
  session_dbd: [
    differs(
      `SessionDBDCookieName SessionDBDCookieName2 SessionDBDCookieRemove SessionDBDDeleteLabel
      SessionDBDInsertLabel SessionDBDPerUser SessionDBDSelectLabel SessionDBDUpdateLabel`,
      "Let the application keep its sessions in the database.",
    ),
  ],
};
