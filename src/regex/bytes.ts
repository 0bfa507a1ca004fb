const NON_ASCII = /[\x80-\uffff]/;
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** One valid UTF-8 character of two or more bytes. */
export const WIDE_CHARACTER =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}/;
const VALID_START = new RegExp(`^(?:[^\\x80-\\xff]|${WIDE_CHARACTER.source})*`);

/** The text in UTF-8, with one character for each byte. */
export function toBytes(text: string): string {
  if (!NON_ASCII.test(text)) return text;
  let bytes = "";
  for (const byte of encoder.encode(text)) bytes += String.fromCharCode(byte);
  return bytes;
}

/** Bytes that are not UTF-8 become U+FFFD. */
export function fromBytes(bytes: string): string {
  if (!NON_ASCII.test(bytes)) return bytes;
  return decoder.decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

/** The longest start of these bytes that is valid UTF-8. */
export function validStart(bytes: string): string {
  return NON_ASCII.test(bytes) ? (VALID_START.exec(bytes)?.[0] ?? "") : bytes;
}

export const isValidText = (bytes: string): boolean => validStart(bytes).length === bytes.length;

/** On bytes, PCRE knows the case of ASCII letters only. */
export const hasLetter = (bytes: string): boolean => /[A-Za-z]/.test(bytes);
export const lowerCase = (bytes: string): string => bytes.replace(/[A-Z]+/g, (run) => run.toLowerCase());
export const upperCase = (bytes: string): string => bytes.replace(/[a-z]+/g, (run) => run.toUpperCase());
export const lowerByte = (byte: number): number => (byte >= 65 && byte <= 90 ? byte + 32 : byte);
export const isLetter = (byte: number): boolean => (byte | 32) >= 97 && (byte | 32) <= 122;
