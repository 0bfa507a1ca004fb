import type { Handler, Host } from "./flow.js";

/** Whether a handler runs CGI programs. */
export const isProgram = (handler: Handler): boolean => handler.kind === "php" && handler.isCgi === true;

export const hasPrograms = ({ serving }: Host): boolean =>
  serving.handler.some(({ value }) => isProgram(value));
