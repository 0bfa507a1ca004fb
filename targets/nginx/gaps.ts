const TESTS = ["RewriteCond", "<If>", "<ElseIf>", "SetEnvIfExpr", "Require"];

/** For the directive reference: the directives that each of this target's diagnostics can be about. */
export const nginxGaps: Readonly<Record<string, readonly string[]>> = {
  "nginx-case-redirect": ["RewriteMap", "RewriteRule"],
  "nginx-certificate-chain": ["SSLCertificateChainFile"],
  "nginx-client-authorities": ["SSLVerifyClient"],
  "nginx-empty-files": ["RewriteCond"],
  "nginx-error-script-success": ["ErrorDocument"],
  "nginx-expires-from-access": ["ExpiresByType", "ExpiresDefault"],
  "nginx-function-unsupported": ["RewriteMap", "<If>", "<ElseIf>", "SetEnvIfExpr"],
  "nginx-header-name-long": ["Header", "RequestHeader"],
  "nginx-header-unsupported": ["Header"],
  "nginx-includes": ["AddHandler", "AddOutputFilter", "Options", "SetOutputFilter", "XBitHack"],
  "nginx-name-partly-shadowed": ["ServerAlias", "ServerName"],
  "nginx-php-extension": ["AddHandler", "AddType", "ForceType", "SetHandler"],
  "nginx-php-settings-linger": [],
  "nginx-port-mixes-tls": ["SSLEngine"],
  "nginx-protocols-per-port": ["SSLProtocol"],
  "nginx-proxy-needs-resolver": ["ProxyPassMatch", "RewriteRule"],
  "nginx-query-escaped-once": ["RewriteRule"],
  "nginx-redirect-status": ["Redirect", "RedirectMatch", "RewriteRule"],
  "nginx-snippet-incomplete": [],
  "nginx-sticky-sessions": ["ProxyPass", "ProxySet"],
  "nginx-test-unsupported": [...TESTS, "ProxyPassMatch", "RewriteRule"],
  "nginx-underscores-reach-scripts": ["ProxyPass", "ProxyPassMatch", "RewriteCond", "RewriteRule"],
};
