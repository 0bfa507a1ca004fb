import { ALWAYS, capture, choice, matches, regex, requestHeader, text, type Text } from "../../src/plugin.js";
import { native, type Builder } from "./builder.js";
import { directive, group, read, type Node } from "./tree.js";
import { afterSteps, buildValue } from "./values.js";

const fromHostHeader = (name: string, source: string): Text =>
  choice(name, [
    { when: matches(requestHeader("host"), regex(source), "host"), value: capture("host", 1) },
    { when: ALWAYS, value: [] },
  ]);

/**
 * What `fastcgi_params` gives otherwise than Apache, in one version or another. The name is always the one that chose
 * the site, since a request with a whole URL can carry another in its Host header.
 */
export function requestParameters(builder: Builder, user: Text): Node {
  const built = (source: Text) => buildValue(builder, source, afterSteps(builder));
  const authority = text(native("host"), fromHostHeader("and_port", "(:\\d+)$"));
  return group(
    [
      directive("fastcgi_param", "SERVER_NAME", read("host")),
      directive("fastcgi_param", "SERVER_PORT", built(fromHostHeader("port", ":(\\d+)$")), "if_not_empty"),
      directive("fastcgi_param", "HTTP_HOST", built(authority)),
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
