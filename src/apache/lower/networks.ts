import ipaddr from "ipaddr.js";
import type { Report, Span } from "../../diagnostics/diagnostic.js";
import { type Condition, NEVER } from "../../flow/condition.js";
import { fact } from "../../flow/text.js";
import type { Argument } from "../parse/syntax-tree.js";
import { lowerDiagnostics } from "./diagnostics.js";

export const LOOPBACK: readonly string[] = ["127.0.0.0/8", "::1/128"];

/** Whether Apache takes a word for an address, well-formed or not, rather than for a host name. */
export const looksLikeNetwork = (word: string): boolean => /^[\d.]+$|[:/]/.test(word);

/** Reads one to four decimal octets. ipaddr.js would take `10.1` for 10.0.0.1, and `010` for octal. */
function parseOctets(source: string): number[] | undefined {
  if (!/^\d+(\.\d+){0,3}\.?$/.test(source)) return undefined;
  const octets = source.split(".").filter(Boolean).map(Number);
  return octets.every((octet) => octet <= 255) ? octets : undefined;
}

function parsePrefixLength(mask: string): number | undefined {
  if (/^\d+$/.test(mask)) return Number(mask);
  const octets = parseOctets(mask);
  return octets?.length === 4
    ? (new ipaddr.IPv4(octets).prefixLengthFromSubnetMask() ?? undefined)
    : undefined;
}

function toCidr(source: string): string | undefined {
  const [address = "", mask, ...rest] = source.split("/");
  const octets = parseOctets(address);
  if (rest.length > 0 || (!octets && !ipaddr.IPv6.isValid(address))) return undefined;
  const stated = octets ? octets.length * 8 : 128;
  const length = mask === undefined ? stated : parsePrefixLength(mask);
  if (length === undefined || length > (octets ? 32 : 128)) return undefined;
  const suffix = `/${String(length)}`;
  const network = octets
    ? ipaddr.IPv4.networkAddressFromCIDR([...octets, 0, 0, 0].slice(0, 4).join(".") + suffix)
    : ipaddr.IPv6.networkAddressFromCIDR(address + suffix);
  return network.toString() + suffix;
}

/** Gives a whole or partial address, with or without a netmask or prefix length, in CIDR form. */
export function readNetwork({ value, span }: Argument, report: Report): string | undefined {
  const network = toCidr(value);
  if (network === undefined)
    report(lowerDiagnostics["argument-invalid"](span, value, "an IP address or network"));
  return network;
}

export const clientIsIn = (networks: readonly string[], span: Span): Condition =>
  networks.length === 0 ? NEVER : { kind: "inNetwork", address: fact("clientAddress"), networks, span };
