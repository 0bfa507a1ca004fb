import ipaddr from "ipaddr.js";
import type { Report } from "../../../diagnostics/diagnostic.js";
import type { Argument } from "../../parse/syntax-tree.js";
import { lowerDiagnostics } from "../diagnostics.js";

/** What is undefined is a wildcard. */
export interface Address {
  readonly ip: string | undefined;
  readonly port: number | undefined;
}

export const EVERY_IPV4 = "0.0.0.0";

/** Reads `host`, `host:port` or `[ipv6]:port`, where either part may be `*`. */
export function readAddress({ value, span }: Argument, report: Report): Address | undefined {
  const [, bracketed, bare, digits] = /^(?:\[([^\]]+)\]|([^:[\]]+))(?::(?:(\d+)|\*))?$/.exec(value) ?? [];
  const host = (bracketed ?? bare)?.toLowerCase();
  const port = digits === undefined ? undefined : Number(digits);
  const isIp = host !== undefined && (ipaddr.IPv6.isValid(host) || ipaddr.IPv4.isValidFourPartDecimal(host));
  if (host === undefined || port === 0 || (port ?? 0) > 65535 || (bracketed !== undefined && !isIp)) {
    report(lowerDiagnostics["argument-invalid"](span, value, "an address with a port from 1 to 65535"));
    return undefined;
  }
  if (host === "localhost") return { ip: "127.0.0.1", port };
  if (!isIp && host !== "*" && host !== "_default_") report(lowerDiagnostics["address-by-name"](span, host));
  const ip = isIp ? ipaddr.parse(host).toString() : undefined;
  return { ip: ip === "::" ? undefined : ip, port };
}
