import { differs, harmless, type Rows } from "./row.js";

/** mod_proxy and the modules built on it. */
export const proxyRows: Rows = {
  proxy: [
    differs(
      "ProxyPassInterpolateEnv",
      "Use NGINX variables in proxy_pass. A host name that comes from one needs a resolver.",
    ),
    harmless(
      "BalancerGrowth BalancerPersist",
      "Stock NGINX has no balancer manager. Edit the upstream block and reload.",
    ),
    harmless(
      "BalancerInherit ProxyPassInherit",
      "An upstream block serves every server, but a location does not: repeat it in each server that needs it.",
    ),
    differs("ProxyBlock ProxyDomain NoProxy", "NGINX is no forward proxy. Use one such as Squid."),
    differs(
      "ProxyRemote ProxyRemoteMatch",
      "NGINX connects to back ends directly. Give it a route to them, or a local tunnel.",
    ),
    differs("ProxySourceAddress", "Set proxy_bind in NGINX."),
    differs("ProxyVia", "For a Via header, use proxy_set_header and add_header."),
    harmless("ProxyIOBufferSize ProxyReceiveBufferSize", "Set proxy_buffer_size and proxy_buffers in NGINX."),
    harmless(
      "Proxy100Continue",
      "NGINX answers Expect: 100-continue itself. To stream uploads, set proxy_request_buffering off.",
    ),
    harmless(
      "ProxyBadHeader",
      "NGINX answers 502 to a malformed response header, as Apache does by default.",
    ),
    harmless("ProxyMaxForwards", "NGINX passes Max-Forwards on unchanged. To set it, use proxy_set_header."),
    harmless("ProxyStatus", "Log $upstream_addr and $upstream_status to watch the back ends."),
  ],
  proxy_connect: [
    differs(
      "AllowCONNECT",
      "NGINX refuses CONNECT. Use a forward proxy, or a stream block for a fixed destination.",
    ),
  ],
  proxy_express: [
    differs(
      "ProxyExpressDBMFile ProxyExpressDBMType ProxyExpressEnable",
      "Write the table as a map from $host to the back end, and use its variable in proxy_pass.",
    ),
  ],
  proxy_fcgi: [
    harmless("ProxyFCGIBackendType", "Nothing is needed: NGINX sends SCRIPT_FILENAME as a plain path."),
    differs("ProxyFCGISetEnvIf", "Set the variable with fastcgi_param, from a map if it has a condition."),
  ],
  proxy_ftp: [
    differs(
      "ProxyFtpDirCharset ProxyFtpEscapeWildcards ProxyFtpListOnWildcard",
      "NGINX has no gateway to FTP. Serve the files from disk, or from an HTTP server.",
    ),
  ],
  proxy_hcheck: [
    differs(
      "ProxyHCExpr ProxyHCTemplate",
      "Stock NGINX judges back ends only by real requests, through max_fails and fail_timeout (Caddy: health_uri).",
    ),
    harmless("ProxyHCTPsize", "It sizes the thread pool of Apache's health checks. Delete it."),
  ],
  proxy_html: [
    differs(
      `ProxyHTMLEnable ProxyHTMLURLMap ProxyHTMLCharsetOut ProxyHTMLDoctype ProxyHTMLEvents ProxyHTMLExtended
      ProxyHTMLFixups ProxyHTMLInterp ProxyHTMLLinks ProxyHTMLMeta ProxyHTMLStripComments`,
      "Tell the back end its public URL. Failing that, replace the links with sub_filter, and clear Accept-Encoding towards the back end.",
    ),
    harmless("ProxyHTMLBufSize ProxyHTMLMaxBufSize", "Nothing is needed: sub_filter sizes its own buffers."),
  ],
  proxy_scgi: [
    differs(
      "ProxySCGIInternalRedirect ProxySCGISendfile",
      "Use scgi_pass, and let the application send X-Accel-Redirect with the URL of an internal location.",
    ),
  ],
  proxy_wstunnel: [
    harmless(
      "ProxyWebsocketFallbackToProxyHttp",
      "NGINX tunnels WebSockets through proxy_pass once the Upgrade and Connection headers are passed on.",
    ),
  ],
  heartbeat: [
    differs(
      "HeartbeatAddress",
      "NGINX sends no heartbeats. Take this server out of any balancer that waits for them.",
    ),
  ],
  heartmonitor: [
    harmless(
      "HeartbeatListen HeartbeatMaxServers",
      "NGINX reads no heartbeats. least_conn in an upstream block also favours idle servers.",
    ),
  ],
  lbmethod_heartbeat: [
    harmless(
      "HeartbeatStorage",
      "NGINX reads no heartbeats. least_conn in an upstream block also favours idle servers.",
    ),
  ],
};
