export { forSegment } from "./for-segment.js";
export { underPrefix } from "./under-prefix.js";
export { withoutCaptures } from "./without-captures.js";
