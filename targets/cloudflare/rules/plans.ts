export interface Plan {
  readonly title: string;
  /** Single Redirects, Transform Rules and Cache Rules each have this many. */
  readonly rules: number;
  readonly blocks: number;
  readonly lists: number;
  readonly listItems: number;
  readonly hasRegex: boolean;
  readonly hasBlockResponses: boolean;
}

/** From the smallest up. */
// prettier-ignore
export const PLANS = {
  free: { title: "Free", rules: 10, blocks: 5, lists: 5, listItems: 10_000, hasRegex: false, hasBlockResponses: false },
  pro: { title: "Pro", rules: 25, blocks: 20, lists: 5, listItems: 25_000, hasRegex: false, hasBlockResponses: true },
  business: { title: "Business", rules: 50, blocks: 100, lists: 5, listItems: 50_000, hasRegex: true, hasBlockResponses: true },
  enterprise: { title: "Enterprise", rules: 300, blocks: 1000, lists: 25, listItems: 1_000_000, hasRegex: true, hasBlockResponses: true },
} as const satisfies Record<string, Plan>;

export const LONGEST_EXPRESSION = 4096;
export const MOST_REGEXES = 64;
