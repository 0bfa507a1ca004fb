import { byteRange, bytesIn, hasByte } from "../byte-set.js";

type Range = [from: number, to: number];

export const HIGH_BYTES = byteRange(0x80, 0xff);
const CONTINUATIONS = byteRange(0x80, 0xbf);
const MAX_RANGES = 64;

/** For each length of character: its first lead byte, and the code points that it encodes. */
const ENCODINGS = [
  { lead: 0xc0, following: 1, from: 0x80, to: 0x7ff },
  { lead: 0xe0, following: 2, from: 0x800, to: 0xd7ff },
  { lead: 0xe0, following: 2, from: 0xe000, to: 0xffff },
  { lead: 0xf0, following: 3, from: 0x10000, to: 0x10ffff },
];

/** Whether the set tells bytes above ASCII apart, which an engine that reads whole characters cannot. */
export const splitsCharacters = (members: bigint): boolean =>
  (members & HIGH_BYTES) !== 0n && (members & HIGH_BYTES) !== HIGH_BYTES;

/**
 * The characters above ASCII that stand for a set of bytes: those made wholly of its bytes, which is exact
 * for a run of the set. Where those are none or too scattered, those that start with one of its bytes.
 */
export function runeRanges(members: bigint): Range[] {
  const whole = madeOf(members);
  if (whole.length > 0 && whole.length <= MAX_RANGES) return whole;
  const led = madeOf(members | CONTINUATIONS);
  if (led.length > 0) return led;
  return bytesIn(members & CONTINUATIONS).reduce<Range[]>((ranges, code) => extend(ranges, code, code), []);
}

function extend(ranges: Range[], from: number, to: number): Range[] {
  const last = ranges.at(-1);
  if (last?.[1] === from - 1) last[1] = to;
  else ranges.push([from, to]);
  return ranges;
}

/** Stops early once there are too many. */
function madeOf(members: bigint): Range[] {
  const ranges: Range[] = [];
  const tails = bytesIn(members & CONTINUATIONS);
  for (const { lead, following, from, to } of ENCODINGS) {
    const visit = (bits: number, left: number): void => {
      const first = Math.max(from, bits << (6 * left));
      const last = Math.min(to, ((bits + 1) << (6 * left)) - 1);
      if (first > last || ranges.length > MAX_RANGES) return;
      if (left === 0 || tails.length === 64) extend(ranges, first, last);
      else for (const tail of tails) visit((bits << 6) | (tail & 63), left - 1);
    };
    for (let bits = 0; bits < 32; bits++) if (hasByte(members, lead + bits)) visit(bits, following);
  }
  return ranges;
}
