import { differs, guards, harmless, type Rows } from "./row.js";

/** TLS, certificates and HTTP/2. */
export const tlsRows: Rows = {
  ssl: [
    guards(
      "SSLRequire",
      "Write it as Require expr. For a client certificate, test $ssl_client_verify and $ssl_client_s_dn in NGINX.",
    ),
    differs(
      "SSLCACertificatePath SSLCADNRequestFile SSLCADNRequestPath",
      "Join the authorities in one file for ssl_client_certificate.",
    ),
    differs(
      "SSLCARevocationPath",
      "Join the revocation lists in one file for ssl_crl. NGINX then checks the whole chain.",
    ),
    differs(
      "SSLOpenSSLConfCmd",
      "Set ssl_conf_command, or ssl_dhparam and ssl_ecdh_curve for those two settings.",
    ),
    differs(
      "SSLUserName",
      "Pass what scripts need with fastcgi_param, from variables such as $ssl_protocol and $ssl_client_s_dn.",
    ),
    differs(
      "SSLOCSPEnable SSLOCSPDefaultResponder SSLOCSPOverrideResponder",
      "Set ssl_ocsp and ssl_ocsp_responder in NGINX.",
    ),
    harmless(
      `SSLOCSPNoVerify SSLOCSPProxyURL SSLOCSPResponderCertificateFile SSLOCSPResponderTimeout
      SSLOCSPResponseMaxAge SSLOCSPResponseTimeSkew SSLOCSPUseRequestNonce`,
      "NGINX's ssl_ocsp has no such setting. It trusts the authorities of ssl_trusted_certificate.",
    ),
    differs(
      "SSLPassPhraseDialog",
      "Put the pass phrase in a file for ssl_password_file, or decrypt the key.",
    ),
    harmless(
      "SSLCompression SSLInsecureRenegotiation SSLRenegBufferSize",
      "NGINX never compresses or renegotiates TLS. Delete it.",
    ),
    harmless("SSLCryptoDevice", "Set ssl_engine in nginx.conf."),
    differs("SSLFIPS", "Turn on FIPS mode in the system's OpenSSL configuration, which NGINX follows."),
    harmless("SSLRandomSeed SSLMutex", "Nothing is needed: NGINX and OpenSSL see to seeding and locking."),
    harmless(
      "SSLLog SSLLogLevel",
      "TLS errors go to error_log. $ssl_protocol and $ssl_cipher can go in log_format.",
    ),
    differs(
      "SSLSRPUnknownUserSeed SSLSRPVerifierFile",
      "NGINX has no TLS-SRP. Use client certificates, or a login over HTTPS.",
    ),
    harmless(
      "SSLSessionCache SSLSessionCacheTimeout SSLSessionTicketKeyFile",
      "See ssl_session_cache, ssl_session_timeout and ssl_session_ticket_key.",
    ),
    harmless(
      `SSLStaplingCache SSLStaplingErrorCacheTimeout SSLStaplingFakeTryLater
      SSLStaplingForceURL SSLStaplingResponderTimeout SSLStaplingResponseMaxAge SSLStaplingResponseTimeSkew
      SSLStaplingReturnResponderErrors SSLStaplingStandardCacheTimeout`,
      "It tunes stapling, which the target manages itself. NGINX needs a resolver for it.",
    ),
    differs(
      "SSLStrictSNIVHostCheck SSLVHostSNIPolicy",
      "To refuse clients that name no known host, set ssl_reject_handshake on in the default server (Caddy: strict_sni_host).",
    ),
    harmless(
      "SSLProxyEngine",
      "Nothing is needed: the target speaks TLS to a back end with an https:// URL.",
    ),
    differs(
      "SSLProxyCACertificatePath",
      "The system's authorities are trusted instead. Join your own in one file for SSLProxyCACertificateFile.",
    ),
    differs(
      "SSLProxyCARevocationCheck SSLProxyCARevocationFile SSLProxyCARevocationPath",
      "Join the revocation lists in one file for proxy_ssl_crl.",
    ),
    differs("SSLProxyCipherSuite SSLProxyProtocol", "Set proxy_ssl_ciphers or proxy_ssl_protocols in NGINX."),
    differs(
      "SSLProxyMachineCertificateChainFile SSLProxyMachineCertificatePath",
      "Join the certificate, its chain and its key in one file for SSLProxyMachineCertificateFile.",
    ),
  ],
  md: [
    differs(
      "<MDomain> <MDomainSet> MDomain MDMember MDMembers MDCertificateFile MDCertificateKeyFile",
      "Get certificates with an ACME client such as certbot, and name them in SSLCertificateFile and SSLCertificateKeyFile. Caddy gets its own.",
    ),
    differs(
      "MDRequireHttps",
      "Redirect plain HTTP with a RewriteRule. For permanent, also send Strict-Transport-Security with a Header line.",
    ),
    harmless(
      `MDActivationDelay MDBaseServer MDCACertificateFile MDCAChallenges MDCertificateAgreement
      MDCertificateAuthority MDCertificateCheck MDCertificateProtocol MDCertificateStatus MDChallengeDns01
      MDChallengeDns01Version MDCheckInterval MDContactEmail MDDriveMode MDExternalAccountBinding
      MDHttpProxy MDHttpProxyCACertificateFile MDInitialDelay MDMatchNames MDMessageCmd MDMustStaple
      MDNotifyCmd MDPortMap MDPrivateKeys MDProfile MDProfileMandatory MDRenewMode MDRenewViaARI
      MDRenewWindow MDRetryDelay MDRetryFailover MDServerStatus MDStoreDir MDStoreLocks MDWarnWindow`,
      "It sets up Apache's ACME client. Carry it over to the one that replaces it (Caddy: the tls directive).",
    ),
    harmless(
      "MDStapleOthers MDStapling MDStaplingKeepResponse MDStaplingRenewWindow",
      "Set ssl_stapling on, with a resolver. Caddy staples by default.",
    ),
  ],
  http2: [
    harmless(
      "H2Push H2PushDiarySize H2PushPriority H2PushResource H2EarlyHint H2EarlyHints",
      "Browsers and NGINX have dropped server push. Send a Link header with rel=preload instead.",
    ),
    harmless("H2MaxSessionStreams", "Set http2_max_concurrent_streams in NGINX."),
    harmless(
      `H2CopyFiles H2MaxDataFrameLen H2MaxHeaderBlockLen H2MaxStreamErrors H2MaxWorkerIdleSeconds
      H2MaxWorkers H2MinWorkers H2ModernTLSOnly H2OutputBuffering H2Padding H2SerializeHeaders
      H2SessionExtraFiles H2StreamMaxMemSize H2StreamTimeout H2TLSCoolDownSecs H2TLSWarmUpSize H2WindowSize`,
      "It tunes Apache's HTTP/2. NGINX's defaults suit most sites; see http2_chunk_size and ssl_buffer_size.",
    ),
    harmless(
      "H2Direct H2Upgrade H2WebSockets",
      "NGINX upgrades no connection to HTTP/2 and carries no WebSockets over it. Clients use HTTP/1.1 for those.",
    ),
    differs("H2ProxyRequests", "NGINX is no forward proxy. Use one such as Squid."),
  ],
};
