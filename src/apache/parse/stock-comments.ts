import { STOCK_FINGERPRINTS } from "./stock-fingerprints.js";

const STOCK = new Set(STOCK_FINGERPRINTS.trim().split(/\s+/));

/** Fewer words than this could as well be the user's own. */
const FEWEST_WORDS = 4;

/** FNV-1a of the line's words. */
export function fingerprintOf(line: string): string {
  let hash = 0x811c9dc5;
  for (const sign of line.trim().replace(/\s+/g, " "))
    hash = Math.imul(hash ^ sign.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(36);
}

/** The lines that did not come with the distribution. They go by their text, since users add to stock files. */
export function withoutStockComments(lines: readonly string[]): readonly string[] {
  const isStock = (line: string): boolean => STOCK.has(fingerprintOf(line));
  const stock = lines.filter(isStock);
  return stock.join(" ").split(/\s+/).length < FEWEST_WORDS ? lines : lines.filter((line) => !isStock(line));
}
