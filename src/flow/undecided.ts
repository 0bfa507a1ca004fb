import type { Span } from "../diagnostics/diagnostic.js";
import { equals, type Condition } from "./condition.js";
import { text, variable, type Part, type Text } from "./text.js";

/*
 * What lowering cannot translate goes through the plan as a variable that nothing sets. The plan's last act is to
 * settle it, so no target ever meets one.
 */
const PREFIX = ":undecided";

export const undecidedText = ({ file, line }: Span): Text => variable(`${PREFIX} ${file}:${line}`);
export const undecidedTest = (span: Span): Condition => ({ ...equals(undecidedText(span), text("1")), span });
export const isUndecided = (part: Part): boolean => part.kind === "variable" && part.name.startsWith(PREFIX);

/** The variable in which a rule without [L] leaves its result, which settling must follow. */
export const PENDING_TARGET = ":target";
