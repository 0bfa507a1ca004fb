import type { Handler } from "./flow.js";

/** Whether Apache ran these scripts itself, so that `phpSettings` and `phpPool` speak of them. */
export const takesSettings = (handler: Handler): boolean =>
  handler.kind === "php" && !handler.isCgi && !handler.isNamed;
