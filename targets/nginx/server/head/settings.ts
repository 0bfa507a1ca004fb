import type { Server } from "../../../../src/built-in.js";
import { directive, type Node } from "../../tree/tree.js";

/** NGINX has no word for "unlimited" here. */
const ENDLESS_REQUESTS = 1_000_000;
const STOCK_HEADER_KILOBYTES = 8;

export const optional = (name: string, setting: string | number | undefined, unit = ""): Node[] =>
  setting === undefined ? [] : [directive(name, `${setting}${unit}`)];

export const flag = (name: string, isOn: boolean | undefined): Node[] =>
  isOn === undefined ? [] : [directive(name, isOn ? "on" : "off")];

function buildHeaderSize(bytes: number | undefined): Node[] {
  // The buffer also holds the line's end.
  const kilobytes = bytes === undefined ? STOCK_HEADER_KILOBYTES : Math.ceil((bytes + 2) / 1024);
  return kilobytes === STOCK_HEADER_KILOBYTES
    ? []
    : [directive("large_client_header_buffers", "4", `${kilobytes}k`)];
}

function buildClientAddress(from: Server["clientAddressFrom"]): Node[] {
  if (!from?.trusted.length) return [];
  return [
    ...[...new Set(from.trusted)].map((network) => directive("set_real_ip_from", network)),
    directive("real_ip_header", from.header),
    // Apache goes on past every trusted address in the list.
    directive("real_ip_recursive", "on"),
  ];
}

export const buildSettings = (server: Server): Node[] => [
  ...optional("client_body_timeout", server.timeoutSeconds, "s"),
  ...optional("send_timeout", server.timeoutSeconds, "s"),
  ...optional("keepalive_timeout", server.keepAliveSeconds && Math.ceil(server.keepAliveSeconds), "s"),
  ...optional(
    "keepalive_requests",
    server.keepAliveRequests === 0 ? ENDLESS_REQUESTS : server.keepAliveRequests,
  ),
  ...buildHeaderSize(server.longestHeaderBytes),
  ...flag("server_tokens", server.showsVersion),
  ...buildClientAddress(server.clientAddressFrom),
];
