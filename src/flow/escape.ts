import { fromBytes, toBytes } from "../regex/bytes.js";

const percent = (byte: string): string =>
  `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

export const escapeBytes = (bytes: string, unsafe: RegExp): string => bytes.replace(unsafe, percent);

/** What Apache escapes in a redirect's path, and in its query when a rule changed it. */
export const UNSAFE_IN_PATH = /[^\w$\-.+!*'(),:;@&=/~]/g;

export const escapePath = (path: string): string => escapeBytes(toBytes(path), UNSAFE_IN_PATH);

/** Escapes only what cannot stand in a URL at all. */
export const escapeStray = (url: string): string => escapeBytes(toBytes(url), /[^!-~]/g);

export const unescapeBytes = (bytes: string): string =>
  bytes.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

export const unescapePath = (path: string): string => fromBytes(unescapeBytes(toBytes(path)));
