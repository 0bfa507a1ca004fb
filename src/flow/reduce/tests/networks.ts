import ipaddr from "ipaddr.js";
import { anyPattern } from "../../../regex/combine-patterns.js";
import { regex } from "../../../regex/pcre/parse-pattern.js";
import type { Pattern } from "../../../regex/pattern.js";

/** Matches the addresses in these CIDR networks, given the text of a valid address. Undefined if one is no network. */
export function networksAsPattern(networks: readonly string[]): Pattern | undefined {
  const sources = networks.map(networkSource);
  if (!sources.every((source) => source !== undefined)) return undefined;
  return anyPattern(sources.map((source) => regex(`^${source}$`)));
}

/** The same for one network, as a part of a longer pattern. */
export function addressIn(network: string): Pattern | undefined {
  const source = networkSource(network);
  return source === undefined ? undefined : regex(source);
}

function networkSource(network: string): string | undefined {
  if (!ipaddr.isValidCIDR(network)) return undefined;
  const [address, length] = ipaddr.parseCIDR(network);
  if (address instanceof ipaddr.IPv6) return ipv6Source(address.parts, length);
  const octets = address.toByteArray().map((octet, at) => {
    const size = 2 ** Math.min(8, Math.max(0, 8 * (at + 1) - length));
    const first = octet - (octet % size);
    return size === 256 ? "\\d+" : numbersSource(first, first + size - 1);
  });
  return octets.join("\\.");
}

const HEX = "[\\da-fA-F]";
const GROUPS = 8;

/** The spellings of a group whose first `bits` are those of `group`. */
function groupSource(group: number, bits: number): string {
  if (bits <= 0) return `${HEX}+`;
  const digits = [0, 1, 2, 3].map((at) => {
    const size = 2 ** Math.min(4, Math.max(0, 4 * (at + 1) - bits));
    const digit = (group >> (12 - 4 * at)) & 15;
    const first = digit - (digit % size);
    const lower = Array.from({ length: size }, (_, step) => (first + step).toString(16)).join("");
    const signs = lower + lower.replace(/\d/g, "").toUpperCase();
    return { first, source: size === 16 ? HEX : signs.length > 1 ? `[${signs}]` : signs };
  });
  // Zeros in front may be left out.
  const needed = digits.findIndex(({ first }, at) => first > 0 || at === 3);
  const sources = digits.map(({ source }) => source);
  const optional = sources.slice(0, needed).reduce((before, source) => `(?:${before}${source})?`, "");
  return optional + sources.slice(needed).join("");
}

/** The groups that the network fixes, written out, or with `::` for any run of them that may be zero. */
function ipv6Source(parts: readonly number[], length: number): string {
  const groups = parts.map((group, at) => groupSource(group, length - 16 * at));
  const mayBeZero = groups.map((source) => new RegExp(`^${source}$`).test("0"));
  const fixed = Math.ceil(length / 16);
  const rest = "[\\da-fA-F:.]*";
  const leading = (count: number): string => groups.slice(0, count).join(":");
  if (fixed === 0) return `${HEX}*:${rest}`;
  const options = [fixed === GROUPS ? leading(fixed) : `${leading(fixed)}:${rest}`];
  for (let start = 0; start < fixed; start++) {
    for (let end = start + 1; end <= GROUPS && mayBeZero[end - 1]; end++)
      options.push(`${leading(start)}::${groups.slice(end).join(":")}`);
  }
  return `(?:${options.join("|")})`;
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
