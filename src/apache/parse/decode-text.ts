import { decode, sourceLinesOf } from "./encodings.js";

/** A saved file as text for an editor: no byte-order mark, and lines that end as diagnostics count them. */
export const decodeText = (bytes: Uint8Array): string => sourceLinesOf(decode(bytes)).join("\n");
