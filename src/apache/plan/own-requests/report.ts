import type { Host } from "../../../flow/flow.js";
import type { PlanContext } from "../context.js";
import { reportErrorPages } from "./error-pages.js";
import { reportFallbacks } from "./fallbacks.js";
import { reportIndexMethods, reportIndexPages } from "./index-lookups.js";
import type { Phases } from "./phases.js";
import { reportRequestHeaders } from "./request-headers.js";

/**
 * Apache makes requests of its own for error pages, index pages, fallbacks and rewrites. This warns of the quirks
 * in them that the Flow lacks.
 */
export function reportOwnRequests(context: PlanContext, host: Host, phases: Phases): void {
  reportErrorPages(context, host, phases);
  reportFallbacks(context, host, phases);
  reportIndexPages(context, host, phases);
  reportIndexMethods(context, host, phases);
  reportRequestHeaders(context, host, phases);
}
