import type { Listing, Substitution } from "../response.js";

/** Names are in lower case. A name may come more than once. */
export type HeaderLines = readonly (readonly [name: string, value: string])[];

export type Outcome =
  | { readonly kind: "file"; readonly filePath: string }
  | {
      readonly kind: "script";
      readonly filePath: string;
      readonly scriptName: string;
      readonly pathInfo: string;
      readonly query: string;
      readonly method: string;
      /** Who has logged in; empty when nothing asked for a login. */
      readonly user: string;
      readonly environment: Readonly<Record<string, string>>;
      readonly phpSettings: Readonly<Record<string, string>>;
      readonly requestHeaders: HeaderLines;
    }
  | { readonly kind: "proxy"; readonly url: string; readonly requestHeaders: HeaderLines }
  | { readonly kind: "listing"; readonly filePath: string; readonly listing: Listing }
  /** `location` is a whole URL. */
  | { readonly kind: "redirect"; readonly location: string }
  | { readonly kind: "text"; readonly body: string }
  /** The server's own page for the status. */
  | { readonly kind: "error" }
  /** The passes never came to an end. */
  | { readonly kind: "loop" };

/** Its strings are bytes, one to a character. A script or a back end is taken to answer 200 with HTML. */
export interface Answer {
  readonly status: number;
  readonly outcome: Outcome;
  readonly headers: HeaderLines;
  readonly substitutions: readonly Substitution[];
  readonly hasEtag: boolean;
}
