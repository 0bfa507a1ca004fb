import { ALWAYS, type Origin } from "../../../flow/condition.js";
import type { HeaderChange } from "../../../flow/response.js";
import { text } from "../../../flow/text.js";

/** An expression that reads a request header names it in `Vary`, whatever its result. */
export const varyChanges = (headers: readonly string[], origin: Origin): HeaderChange[] =>
  headers.map((header) => ({
    kind: "merge",
    name: "Vary",
    value: text(header),
    when: ALWAYS,
    always: false,
    origin,
  }));
