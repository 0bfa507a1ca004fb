/**
 * What leaving a directive out does.
 *
 * - `harmless`: it is tuning or looks, and no answer changes.
 * - `differs`: some request may be answered differently.
 * - `guards`: it restricts access, so the place where it stands is closed.
 */
export type Effect = "harmless" | "differs" | "guards";

/** Directives of one module that share their advice. */
interface Row {
  readonly effect: Effect;
  /** Separated by white space, with sections in angle brackets. */
  readonly names: string;
  readonly advice: string;
}

/** By the module's short name. */
export type Rows = Readonly<Record<string, readonly Row[]>>;

export const harmless = (names: string, advice: string): Row => ({ effect: "harmless", names, advice });
export const differs = (names: string, advice: string): Row => ({ effect: "differs", names, advice });
export const guards = (names: string, advice: string): Row => ({ effect: "guards", names, advice });
