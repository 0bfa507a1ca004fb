import { $, directive, read, value, type Directive } from "../tree/tree.js";

/** The CGI variables that NGINX has under the same name. */
const SAME_NAMES = [
  "content_length",
  "content_type",
  "document_root",
  "document_uri",
  "query_string",
  "remote_addr",
  "remote_port",
  "request_method",
  "request_uri",
  "server_addr",
  "server_port",
  "server_protocol",
];

/** What `fastcgi_params` holds. */
export const STANDARD_PARAMETERS: readonly Directive[] = [
  ...SAME_NAMES.map((name) => directive("fastcgi_param", name.toUpperCase(), read(name))),
  directive("fastcgi_param", "SCRIPT_NAME", read("fastcgi_script_name")),
  directive("fastcgi_param", "REQUEST_SCHEME", read("scheme")),
  directive("fastcgi_param", "HTTPS", read("https"), "if_not_empty"),
  directive("fastcgi_param", "GATEWAY_INTERFACE", "CGI/1.1"),
  directive("fastcgi_param", "SERVER_SOFTWARE", value("nginx/", $("nginx_version"))),
  directive("fastcgi_param", "REDIRECT_STATUS", "200"),
];
