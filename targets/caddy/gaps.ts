/** For the directive reference: the directives that each of this target's diagnostics can be about. */
export const caddyGaps: Readonly<Record<string, readonly string[]>> = {
  "caddy-certificate-chain": ["SSLCertificateChainFile"],
  "caddy-client-certificates": ["SSLCARevocationCheck", "SSLCARevocationFile", "SSLVerifyClient"],
  "caddy-log-format": ["CustomLog", "GlobalLog", "LogFormat", "TransferLog"],
  "caddy-old-tls": ["SSLProtocol"],
  "caddy-own-settings": [
    "ErrorLog",
    "KeepAlive",
    "LimitRequestFieldSize",
    "LimitRequestLine",
    "LogLevel",
    "MaxKeepAliveRequests",
    "SSLCipherSuite",
    "SSLHonorCipherOrder",
    "SSLSessionTickets",
    "SSLUseStapling",
    "SSLVerifyDepth",
  ],
  "caddy-port-mixes-tls": ["SSLEngine"],
  "caddy-wildcard-automatic": [],
  "caddy-wildcard-tls": ["ServerAlias"],
};
