import { ALWAYS, capture, choice, matches, regex, requestHeader, text, type Text } from "../../src/plugin.js";
import { native, type Builder } from "./builder.js";
import { directive, group, hasDirective, read, type Node } from "./tree.js";
import { afterSteps, buildValue } from "./values.js";

const fromHostHeader = (name: string, source: string): Text =>
  choice(name, [
    { when: matches(requestHeader("host"), regex(source), "host"), value: capture("host", 1) },
    { when: ALWAYS, value: [] },
  ]);

const AUTHORITY = text(native("host"), fromHostHeader("and_port", "(:\\d+)$"));

/** NGINX would put the port that it listens on into a folder's redirect, where Apache puts the Host header's. */
export function wholeRedirects(builder: Builder, proxying: readonly Node[]): Node[] {
  // A back end's redirect would be caught too.
  if (!builder.hasMaps || hasDirective(proxying, ({ words }) => words[0] === "proxy_intercept_errors"))
    return [];
  const location = native("sent_http_location");
  const site = choice("this_site", [
    { when: matches(location, regex("^/")), value: text(native("scheme"), "://", AUTHORITY) },
    { when: ALWAYS, value: [] },
  ]);
  const url = buildValue(builder, text(site, location), afterSteps(builder));
  return [
    group([directive("error_page", "301", "=301", url)], { reason: "A redirect keeps the visitor's port." }),
  ];
}

/**
 * What `fastcgi_params` gives otherwise than Apache, in one version or another. The name is always the one that chose
 * the site, since a request with a whole URL can carry another in its Host header.
 */
export function requestParameters(builder: Builder, user: Text): Node {
  const built = (source: Text) => buildValue(builder, source, afterSteps(builder));
  return group(
    [
      directive("fastcgi_param", "SERVER_NAME", read("host")),
      directive("fastcgi_param", "SERVER_PORT", built(fromHostHeader("port", ":(\\d+)$")), "if_not_empty"),
      directive("fastcgi_param", "HTTP_HOST", built(AUTHORITY)),
      directive("fastcgi_param", "REMOTE_USER", built(user)),
    ],
    { reason: "The host that was asked for, and no user whose password was not checked." },
  );
}

export const RESPONSE_BUFFERS = group(
  [
    directive("fastcgi_buffering", "off"),
    directive("fastcgi_buffer_size", "128k"),
    directive("fastcgi_buffers", "4", "128k"),
  ],
  { reason: "Output goes out as a script flushes it, and its headers may be large." },
);
