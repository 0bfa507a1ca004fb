import { differs, guards, harmless, type Rows } from "./row.js";

/** Ways to run programs inside Apache, or beside it. */
export const applicationRows: Rows = {
  actions: [
    differs(
      "Action Script",
      "Send these requests to the script with a RewriteRule. If it only chose a PHP version, point --php at that version's PHP-FPM.",
    ),
  ],
  cgi: [
    differs("CGIScriptTimeout CGIDScriptTimeout", "Set fastcgi_read_timeout where NGINX calls fcgiwrap."),
    harmless(
      "ScriptLog ScriptLogBuffer ScriptLogLength ScriptSock",
      "Scripts run under fcgiwrap, which has its own socket. With its -f option, their errors reach NGINX's error_log.",
    ),
  ],
  dbd: [
    harmless(
      "DBDExptime DBDInitSQL DBDKeep DBDMax DBDMin DBDParams DBDPersist DBDPrepareSQL DBDriver",
      "NGINX connects to no database. Carry it over to the service that takes on the queries.",
    ),
  ],
  fastcgi: [
    differs(
      "FastCgiServer FastCgiExternalServer FastCgiConfig FastCgiWrapper FastCgiIpcDir",
      "Run the application as a service, and name its socket in fastcgi_pass. For PHP, pass it as --php.",
    ),
    guards(
      "FastCgiAccessChecker FastCgiAuthorizer",
      "Call the program with auth_request, through an internal location that has fastcgi_pass.",
    ),
  ],
  fcgid: [
    differs(
      "FcgidWrapper FCGIWrapper",
      "NGINX starts no programs. For PHP, point --php at a PHP-FPM pool of the same version; run anything else as a FastCGI service.",
    ),
    differs(
      "FcgidInitialEnv DefaultInitEnv",
      "Set env[NAME] in the PHP-FPM pool, or in the application's own service.",
    ),
    differs(
      "FcgidMaxRequestLen MaxRequestLen",
      "Write it as LimitRequestBody, or set client_max_body_size in NGINX.",
    ),
    guards(
      "FcgidAccessChecker FcgidAuthorizer",
      "Call the program with auth_request, through an internal location that has fastcgi_pass.",
    ),
    differs(
      "FcgidBusyTimeout FcgidConnectTimeout FcgidIOTimeout IPCCommTimeout IPCConnectTimeout",
      "Set fastcgi_connect_timeout and fastcgi_read_timeout in NGINX.",
    ),
    harmless(
      `FcgidIdleTimeout FcgidIdleScanInterval FcgidMaxProcesses FcgidMaxProcessesPerClass
      FcgidMinProcessesPerClass FcgidMaxRequestsPerProcess FcgidProcessLifeTime FcgidIPCDir
      FcgidProcessTableFile`,
      "PHP-FPM manages its own processes: see the pm settings of its pool.",
    ),
    harmless(
      "FcgidPassHeader FcgidFixPathinfo FcgidOutputBufferSize FcgidMaxRequestInMem",
      "Nothing is needed: NGINX passes on the request's headers, and buffers both ways.",
    ),
  ],
  jk: [
    differs(
      "JkMount JkUnMount JkMountFile JkMountCopy JkWorkersFile JkWorkerProperty JkOptions JkEnvVar",
      "NGINX does not speak AJP. Turn on Tomcat's HTTP connector, and use proxy_pass (Caddy: reverse_proxy).",
    ),
    harmless(
      "JkLogFile JkLogLevel JkLogStampFormat JkRequestLogFormat JkShmFile",
      "Back-end errors go to error_log, and $upstream_response_time can go in log_format.",
    ),
  ],
  lua: [
    guards(
      `<LuaHookAccessChecker> <LuaHookAuthChecker> <LuaHookCheckUserID> LuaHookAccessChecker
      LuaHookAuthChecker LuaHookCheckUserID`,
      "Move the check to a service behind auth_request (Caddy: forward_auth), or port it to the Lua add-on's access_by_lua_block.",
    ),
    differs(
      `<LuaHookFixups> <LuaHookMapToStorage> <LuaHookPreTranslateName> <LuaHookTranslateName>
      <LuaHookTypeChecker> <LuaQuickHandler> LuaAuthzProvider LuaHookFixups LuaHookInsertFilter
      LuaHookMapToStorage LuaHookPreTranslateName LuaHookTranslateName LuaHookTypeChecker LuaInputFilter
      LuaMapHandler LuaOutputFilter LuaQuickHandler Lua_____ByteCodeHack`,
      "The script uses Apache's own API. Port it to njs or NGINX's Lua add-on, or move it into the application.",
    ),
    harmless(
      "LuaCodeCache LuaHookLog LuaInherit LuaPackageCPath LuaPackagePath LuaRoot LuaScope",
      "With NGINX's Lua add-on, see lua_code_cache, lua_package_path and log_by_lua_block.",
    ),
  ],
  passenger: [
    differs(
      `PassengerEnabled PassengerAppRoot PassengerAppType PassengerAppEnv PassengerBaseURI
      PassengerStartupFile PassengerRuby PassengerPython PassengerNodejs PassengerRoot PassengerDefaultRuby
      PassengerUser PassengerGroup RailsEnv RackEnv RailsBaseURI RackBaseURI`,
      "Run the application as a service behind proxy_pass, or install Passenger's NGINX module and set passenger_enabled. Keep its source out of the document root.",
    ),
    harmless(
      `PassengerAppLogFile PassengerFriendlyErrorPages PassengerLogLevel PassengerMaxPoolSize
      PassengerMaxRequests PassengerMinInstances PassengerPoolIdleTime PassengerPreStart
      PassengerSpawnMethod PassengerStartTimeout`,
      "Passenger's NGINX module has the same setting in lower case with underscores, as in passenger_min_instances.",
    ),
  ],
  perl: [
    guards(
      "PerlAccessHandler PerlAuthenHandler PerlAuthzHandler",
      "Move the check to a service behind auth_request (Caddy: forward_auth).",
    ),
    differs(
      `<Perl> PerlHandler PerlResponseHandler PerlInitHandler PerlTransHandler PerlFixupHandler
      PerlHeaderParserHandler PerlPostReadRequestHandler PerlInputFilterHandler PerlOutputFilterHandler
      PerlModule PerlRequire PerlConfigRequire PerlPostConfigRequire PerlOptions PerlSwitches PerlSendHeader
      PerlSetEnv PerlPassEnv PerlSetVar PerlAddVar`,
      "Run the application under a PSGI server such as Starman, behind proxy_pass (Caddy: reverse_proxy).",
    ),
  ],
  php: [
    differs(
      "PHPIniDir",
      "PHP-FPM reads its own php.ini. The pools that a2n writes have the main server's settings; copy them into any other.",
    ),
  ],
  python: [
    guards(
      "PythonAccessHandler PythonAuthenHandler PythonAuthzHandler",
      "Move the check to a service behind auth_request (Caddy: forward_auth).",
    ),
    differs(
      "PythonHandler PythonPath PythonOption PythonDebug PythonInterpreter PythonAutoReload",
      "Port the application to WSGI, and run it behind proxy_pass or uwsgi_pass.",
    ),
  ],
  suexec: [
    differs("SuexecUserGroup", "Give the site a PHP-FPM pool or an fcgiwrap service that runs as this user."),
  ],
  suphp: [
    differs(
      "suPHP_ConfigPath",
      "PHP-FPM does not read that php.ini. Copy its settings into the pool, or into a .user.ini.",
    ),
    differs(
      "suPHP_UserGroup",
      "Give the site a PHP-FPM pool with this user and group, and pass its socket as --php.",
    ),
    harmless(
      "suPHP_Engine suPHP_AddHandler suPHP_RemoveHandler",
      "PHP runs in PHP-FPM, whose socket --php names.",
    ),
  ],
  wsgi: [
    guards("WSGIAccessScript", "Move the check to a service behind auth_request (Caddy: forward_auth)."),
    differs(
      `WSGIScriptAlias WSGIScriptAliasMatch WSGIDaemonProcess WSGIProcessGroup WSGIImportScript
      WSGICallableObject WSGIAuthUserScript WSGIAuthGroupScript`,
      "Run the application under Gunicorn or uWSGI, behind proxy_pass or uwsgi_pass (Caddy: reverse_proxy).",
    ),
    harmless(
      `WSGIApplicationGroup WSGIChunkedRequest WSGIPassAuthorization WSGIPythonHome WSGIPythonPath
      WSGIRestrictEmbedded WSGIScriptReloading WSGISocketPrefix`,
      "It sets up Python inside Apache. Carry it over to the WSGI server if it still applies.",
    ),
  ],
};
