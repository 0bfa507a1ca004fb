import type { Span } from "../../../../src/built-in.js";
import type { Builder } from "../../tree/builder.js";

export const spanOf = ({ host, span }: Builder): Span => host.server.origin?.span ?? span;
