import { constantOf, dropLeading, leadingLiteral, type Text } from "../../src/plugin.js";
import { INTERNAL, type Builder } from "./builder.js";
import { nginxDiagnostics } from "./diagnostics.js";
import { internalLocation } from "./internal-locations.js";
import { $, block, directive, group, read, set, value, type Node } from "./tree.js";
import { buildValue, type Use } from "./values.js";

/** What mod_proxy tells a back end. */
export const FORWARDING: readonly Node[] = [
  directive("proxy_http_version", "1.1"),
  directive("proxy_set_header", "X-Forwarded-For", read("proxy_add_x_forwarded_for")),
  directive("proxy_set_header", "X-Forwarded-Host", read("http_host")),
  directive("proxy_set_header", "X-Forwarded-Server", read("host")),
];

/** The path through which a rewrite hands a request to a back end, and what to assign before it. */
export function proxyRoute(
  builder: Builder,
  url: Text,
  use: Use,
): { prefix: string; path: Text; before: Node[] } {
  const lead = leadingLiteral(url);
  const isWhole = constantOf(url) !== undefined || url[1]?.kind === "fact";
  const origin = (isWhole ? /^\w+:\/\/[^/$]+(?=\/|$)/ : /^\w+:\/\/[^/$]+(?=\/)/).exec(lead)?.[0];
  const reason = "Hands the request to the back end that a rule chose.";
  const settings = [directive("proxy_redirect", "off"), directive("proxy_ssl_server_name", "on")];
  if (origin !== undefined) {
    const prefix = builder.once(`proxy ${origin}`, () => {
      const name = INTERNAL + builder.fresh("proxy");
      const pass = directive("proxy_pass", `${origin.replace(/^ws/i, "http")}/`);
      builder.helpers.push(
        group([block(["location", "^~", `${name}/`], [directive("internal"), pass, ...settings])], {
          reason,
        }),
      );
      return name;
    });
    const path = dropLeading(url, origin.length);
    return { prefix: path.length > 0 ? prefix : `${prefix}/`, path, before: [] };
  }
  builder.context.report(nginxDiagnostics["nginx-proxy-needs-resolver"](builder.span));
  const pass = directive("proxy_pass", value($("back_end"), $("is_args"), $("args")));
  const prefix = builder.once("proxy", () =>
    internalLocation(builder, "any_proxy", reason, [pass, ...settings]),
  );
  return { prefix: `${prefix}/`, path: [], before: [set("back_end", buildValue(builder, url, use))] };
}
