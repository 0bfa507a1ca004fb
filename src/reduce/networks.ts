import ipaddr from "ipaddr.js";
import { anyPattern } from "../pattern/combine-patterns.js";
import { regex } from "../pattern/parse-pattern.js";
import type { Pattern } from "../pattern/pattern.js";

/**
 * Matches the addresses in these CIDR networks, given the text of a valid address as a server writes it.
 * IPv6 has too many spellings, so it is undefined for any such network but `::1/128` and `::/0`.
 */
export function networksAsPattern(networks: readonly string[]): Pattern | undefined {
  const sources = networks.map(networkSource);
  if (!sources.every((source) => source !== undefined)) return undefined;
  return anyPattern(sources.map((source) => regex(`^${source}$`)));
}

function networkSource(network: string): string | undefined {
  if (!ipaddr.isValidCIDR(network)) return undefined;
  const [address, length] = ipaddr.parseCIDR(network);
  if (address.kind() === "ipv6") {
    if (length === 0) return "[^:]*:.*";
    return length === 128 && address.toString() === "::1" ? "::1" : undefined;
  }
  const octets = address.toByteArray().map((octet, at) => {
    const size = 2 ** Math.min(8, Math.max(0, 8 * (at + 1) - length));
    const first = octet - (octet % size);
    return size === 256 ? "\\d+" : numbersSource(first, first + size - 1);
  });
  return octets.join("\\.");
}

/** The decimal numbers of a range within an octet, such as `(?:1[6-9]|2\d|3[0-1])`. */
function numbersSource(first: number, last: number): string {
  const digits = (from: number, to: number): string =>
    from === to ? String(from) : to - from === 9 ? "\\d" : `[${from}-${to}]`;
  const options: string[] = [];
  for (let from = first; from <= last;) {
    const tens = Math.floor(from / 10);
    // Whole tens are written together, as far as they share their hundreds.
    const lastTens = Math.min(Math.floor((last + 1) / 10) - 1, tens - (tens % 10) + 9);
    if (from % 10 === 0 && tens > 0 && lastTens >= tens) {
      options.push(`${Math.floor(tens / 10) || ""}${digits(tens % 10, lastTens % 10)}\\d`);
      from = (lastTens + 1) * 10;
    } else {
      const to = Math.min(last, tens * 10 + 9);
      options.push(`${tens || ""}${digits(from % 10, to % 10)}`);
      from = to + 1;
    }
  }
  return `(?:${options.join("|")})`;
}
