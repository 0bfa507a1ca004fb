const BYTE_ORDER_MARK = "\uFEFF";

/** A byte that is not UTF-8 travels as a lone surrogate, so that the parser can tell which lines had one. */
const STRAY_BYTE_BASE = 0xdc00;
const STRAY_BYTES = /[\uDC80-\uDCFF]/gu;

/** 0x80 to 0x9F, where it differs from Latin-1. Some releases of Node decode the two alike. */
const WINDOWS_1252 = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

function utf16KindOf(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // A config is mostly ASCII, so every other byte is zero.
  const head = bytes.subarray(0, 4096);
  const isMostlyZero = (side: number): boolean =>
    head.filter((byte, index) => byte === 0 && index % 2 === side).length > head.length / 4;
  if (head.length < 8 || !head.includes(0) || isMostlyZero(0) === isMostlyZero(1)) return undefined;
  return isMostlyZero(1) ? "utf-16le" : "utf-16be";
}

/** UTF-16 always comes out with a byte-order mark, by which the parser knows that Apache would refuse it. */
export function decode(bytes: Uint8Array): string {
  const utf16 = utf16KindOf(bytes);
  if (utf16) return BYTE_ORDER_MARK + new TextDecoder(utf16).decode(bytes);

  const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
  const text = utf8.decode(bytes);
  if (!text.includes("\uFFFD") || text.includes("\0")) return text;

  // Line by line, since a file that several people have edited may mix the two.
  let start = 0;
  return text.replace(/[^\n]*\n?/g, (line) => {
    const own = bytes.subarray(start, (start = bytes.indexOf(0x0a, start) + 1 || bytes.length));
    const strays = line.split("\uFFFD").length - 1;
    const written = own.filter((byte, at) => byte === 0xef && own[at + 1] === 0xbf && own[at + 2] === 0xbd);
    if (strays === written.length) return line;
    const units = Array.from(own, (byte) => String.fromCharCode(byte < 0x80 ? byte : STRAY_BYTE_BASE + byte));
    return units.join("");
  });
}

export const readStrayBytes = (text: string): string =>
  text.replace(STRAY_BYTES, (stray) => {
    const byte = stray.charCodeAt(0) - STRAY_BYTE_BASE;
    return WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte);
  });

/** For data such as passwords, where a guess at the encoding would be a wrong value. */
export const markStrayBytes = (text: string): string => text.replace(STRAY_BYTES, "\uFFFD");

/** Undoes a caller's reading of a marked or UTF-16 file as UTF-8 or Latin-1, where nothing was lost by it. */
export function recoverText(text: string): string {
  if (!text.includes("\0")) return text.replace(/^ï»¿/, BYTE_ORDER_MARK);
  const body = text.replace(/^(\uFFFD\uFFFD|ÿþ|þÿ)/, "");
  const alternates = body.length >= 8 && body.length % 2 === 0 && !/\0\0|[^\0]{2}/.test(body);
  return alternates ? BYTE_ORDER_MARK + body.replaceAll("\0", "") : text;
}

/** A bare CR is a blank to Apache, so it ends lines only in a file where most of them end so. */
export function endsLinesWithCr(text: string): boolean {
  const bare = text.match(/\r(?=[^\r\n])/g)?.length ?? 0;
  return bare > 0 && bare >= (text.match(/\n/g)?.length ?? 0);
}

export const withoutBareCrEndings = (text: string): string =>
  endsLinesWithCr(text) ? text.replace(/\r\n?/g, "\n") : text;

/** The lines as diagnostics count them. */
export const sourceLinesOf = (text: string): string[] =>
  readStrayBytes(text.replace(/^\uFEFF/, "")).split(endsLinesWithCr(text) ? /\r\n?|\n/ : /\r?\n/);
