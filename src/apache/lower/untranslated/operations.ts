import { differs, harmless, type Rows } from "./row.js";

/** Processes, sockets and logs. */
export const operationRows: Rows = {
  mpm: [
    harmless(
      "ListenBacklog ListenCoresBucketsRatio ListenTCPDeferAccept ReceiveBufferSize SendBufferSize",
      "These are options of NGINX's listen: backlog=, reuseport, deferred, rcvbuf= and sndbuf=.",
    ),
    harmless(
      "MaxClients MaxRequestWorkers ServerLimit ThreadLimit ThreadsPerChild AsyncRequestWorkerFactor",
      "Set worker_processes and worker_connections. The number of PHP requests at a time is pm.max_children, in the PHP-FPM pool; those that a2n writes have it.",
    ),
    harmless(
      "StartServers MinSpareServers MaxSpareServers MinSpareThreads MaxSpareThreads",
      "NGINX has a fixed number of workers. For PHP, see pm.start_servers and the spare-server settings of the PHP-FPM pool.",
    ),
    harmless("GracefulShutdownTimeout", "Set worker_shutdown_timeout in nginx.conf (Caddy: grace_period)."),
  ],
  unixd: [
    harmless("User Group", "Set user in nginx.conf, and user and group in the PHP-FPM pool."),
    differs(
      "ChrootDir",
      "NGINX has no chroot of its own: use systemd's RootDirectory or a container. A PHP-FPM pool has chroot.",
    ),
    harmless("Suexec", "Scripts run as the user of their PHP-FPM pool or fcgiwrap service."),
  ],
  log_config: [harmless("BufferedLogs", "Add buffer= to NGINX's access_log.")],
  log_debug: [
    differs("LogMessage", "Write a second access_log, with its own log_format and an if= condition."),
  ],
  log_forensic: [
    differs(
      "ForensicLog",
      "NGINX logs a request only once it has ended. Put $request_id and the headers that you need in log_format.",
    ),
  ],
  logio: [harmless("LogIOTrackTTFB", "The nearest NGINX variable for log_format is $upstream_header_time.")],
  dumpio: [
    harmless("DumpIOInput DumpIOOutput", "Use error_log at debug, or put $request_body in log_format."),
  ],
  echo: [
    differs(
      "ProtocolEcho",
      "This example module is no web server. Run an echo service of its own if one is needed.",
    ),
  ],
  info: [harmless("AddModuleInfo", "NGINX has no information page. nginx -T prints the config in use.")],
  reqtimeout: [harmless("RequestReadTimeout", "Set client_header_timeout and client_body_timeout in NGINX.")],
  socache_memcache: [
    harmless(
      "MemcacheConnTTL",
      "NGINX keeps TLS sessions and cache keys in its own shared memory. Delete it.",
    ),
  ],
  socache_redis: [
    harmless(
      "RedisConnPoolTTL RedisTimeout",
      "NGINX keeps TLS sessions and cache keys in its own shared memory. Delete it.",
    ),
  ],
  watchdog: [harmless("WatchdogInterval", "It paces Apache's background tasks. Delete it.")],
};
