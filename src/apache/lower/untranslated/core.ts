import { differs, harmless, type Rows } from "./row.js";

/** Apache's core, and the directives that it has dropped. */
export const coreRows: Rows = {
  core: [
    harmless(
      "AcceptFilter",
      "For the same effect, add deferred (Linux) or accept_filter= (FreeBSD) to NGINX's listen.",
    ),
    harmless(
      "CGIPassAuth",
      "Nothing is needed: NGINX and Caddy always pass the Authorization header to FastCGI.",
    ),
    differs(
      "CGIVar",
      "Scripts get the client's own URL as REQUEST_URI. For the rewritten one, set fastcgi_param REQUEST_URI $uri$is_args$args.",
    ),
    differs(
      "CGIMapExtension ScriptInterpreterSource",
      "NGINX starts no interpreter. Run the scripts in a FastCGI server, and send them there with fastcgi_pass.",
    ),
    harmless(
      "ContentDigest",
      "No Content-MD5 header is sent; HTTP has dropped it. Publish checksum files if downloads need them.",
    ),
    harmless("CoreDumpDirectory", "Set working_directory and worker_rlimit_core in nginx.conf."),
    harmless(
      "DefaultRuntimeDir",
      "NGINX names each run-time path on its own: pid, lock_file and the *_temp_path directives.",
    ),
    harmless(
      "DefaultType",
      "Apache 2.4 ignores it too. To give unknown extensions a type, set default_type in NGINX.",
    ),
    harmless("EnableMMAP", "Nothing is needed: NGINX does not map files into memory."),
    harmless("EnableSendfile", "Set sendfile on or off in NGINX. Keep it off for network file systems."),
    differs(
      "Error",
      "Apache refuses a config that reaches this line. Check that --module and --define describe the real host.",
    ),
    harmless(
      "Warning",
      "It only writes to Apache's log at start-up. Keep the text as a comment if it still applies.",
    ),
    harmless("ErrorLogFormat", "The format of NGINX's error log is fixed. Adjust whatever parses it."),
    harmless(
      "LogLevelOverride",
      "Give the level as the second argument of error_log. For one client, use debug_connection.",
    ),
    harmless(
      "ExtendedStatus SeeRequestTail ScoreBoardFile",
      "NGINX has no scoreboard. stub_status gives connection counts, and the access log the rest.",
    ),
    harmless(
      "FlushMaxPipelined FlushMaxThreshold",
      "The nearest NGINX settings are postpone_output and output_buffers, whose defaults suit most sites.",
    ),
    harmless("GprofDir", "It serves profiling builds of Apache only. Delete it."),
    harmless(
      "HostnameLookups",
      "NGINX never looks up a client's name. Resolve addresses when the log is read, or in the application.",
    ),
    differs(
      "HttpProtocolOptions",
      "NGINX's request parser has no strict or lenient mode. Test any old client that needed Unsafe; see also ignore_invalid_headers.",
    ),
    harmless(
      "LimitInternalRecursion",
      "NGINX stops after 10 internal redirects, Apache's default, and the limit is fixed.",
    ),
    differs(
      "LimitRequestFields",
      "NGINX limits the total size of the headers rather than their number: see large_client_header_buffers.",
    ),
    differs("LimitXMLRequestBody", "NGINX has one limit for bodies of any type: client_max_body_size."),
    harmless(
      "MaxConnectionsPerChild MaxRequestsPerChild",
      "NGINX's workers need no recycling. If it was there for leaks in PHP, set pm.max_requests in the PHP-FPM pool.",
    ),
    harmless(
      "MaxMemFree ThreadStackSize",
      "It tunes Apache's use of memory and has no counterpart. Delete it.",
    ),
    differs("MaxRanges", "Set max_ranges in NGINX, with 0 for none."),
    harmless(
      "MaxRangeOverlaps MaxRangeReversals",
      "NGINX sends the whole file when the ranges add up to more than its size. max_ranges limits them further.",
    ),
    differs(
      "MergeSlashes",
      "The counterpart is merge_slashes. Leave it on if you can: without it, //path slips past rules written for /path.",
    ),
    harmless("MergeTrailers", "NGINX discards the trailers of a request, which is also Apache's default."),
    harmless("Mutex", "NGINX chooses its own locks. Delete it."),
    harmless("NameVirtualHost", "Apache 2.4 ignores it too. NGINX always chooses a server by name."),
    differs("Port", "Apache 2 dropped it. Write the port in a Listen line."),
    harmless("PidFile", "Set pid in nginx.conf."),
    harmless("Protocol", "NGINX takes the protocol from listen: add ssl for HTTPS on an unusual port."),
    harmless("ProtocolsHonorOrder", "Nothing is needed: HTTP/2 is preferred wherever it is on."),
    differs(
      "QualifyRedirectURL",
      "Scripts get no full URL in REDIRECT_URL. Build it from REQUEST_SCHEME, HTTP_HOST and REQUEST_URI.",
    ),
    differs(
      "RLimitCPU RLimitMEM RLimitNPROC",
      "Limit the application's own service instead. For PHP-FPM, see request_terminate_timeout, memory_limit and pm.max_children.",
    ),
    harmless("ReadBufferSize", "The nearest NGINX settings are client_body_buffer_size and output_buffers."),
    differs(
      "RegexDefaultOptions",
      "Patterns are converted under Apache's default options. Write the option into each pattern, as in (?i).",
    ),
    harmless(
      "RegisterHttpMethod",
      "Nothing is needed: NGINX passes unknown methods on to scripts and back ends.",
    ),
    harmless(
      "ServerAdmin",
      "NGINX's error pages show no address. If scripts read it, add fastcgi_param SERVER_ADMIN.",
    ),
    differs(
      "ServerPath",
      "It serves clients that send no Host header, which NGINX hands to the default server.",
    ),
    harmless(
      "ServerSignature",
      "Set server_tokens off to keep NGINX's version out of error pages and the Server header.",
    ),
    differs(
      "SetInputFilter",
      "NGINX passes request bodies on unchanged. Decompress or edit them in the application.",
    ),
    differs(
      "StrictHostCheck",
      "Add a default_server that returns 400, so that unknown host names reach no site.",
    ),
    harmless("TraceEnable", "NGINX always refuses TRACE, with 405."),
    differs(
      "UNCList",
      "NGINX keeps no list of allowed UNC hosts. Make sure that no root or alias is built from the request.",
    ),
    differs(
      "UseCanonicalPhysicalPort",
      "port_in_redirect decides whether NGINX's own redirects name the port that it listens on.",
    ),
    harmless("LockFile", "Apache 2.4 dropped it, and NGINX needs no lock file on Linux. Delete it."),
  ],
  so: [harmless("LoadFile", "It loads a library for one of Apache's modules. Delete it.")],
  macro: [
    harmless(
      "MacroIgnoreBadNesting MacroIgnoreEmptyArgs",
      "It only silences a warning of Apache's. Delete it.",
    ),
  ],
  env: [
    differs(
      "PassEnv",
      "NGINX does not pass on its environment. Set env[NAME] in the PHP-FPM pool, or write the value out with SetEnv.",
    ),
    differs(
      "SetEnvFromFile",
      "Write the variables out with SetEnv, or as env[NAME] in the PHP-FPM pool if they are secret.",
    ),
  ],
  rewrite: [
    harmless(
      "RewriteLog RewriteLogLevel",
      "Apache 2.4 dropped it. To trace rewrites in NGINX, set rewrite_log on, with error_log at notice.",
    ),
    harmless("RewriteLock", "Apache 2.4 dropped it, and NGINX needs no such lock. Delete it."),
  ],
};
