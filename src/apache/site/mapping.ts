import type { Text } from "../../flow/text.js";
import type { Pattern } from "../../regex/pattern.js";

/** A decoded URL prefix, matched by whole segments, or a pattern whose captures are bound as `mapping`. */
export type UrlMatch = { readonly prefix: string } | { readonly pattern: Pattern };

export const MAPPING_MATCH = "mapping";

/** `Alias`, `AliasMatch`, `ScriptAlias` and `UserDir`. After a prefix, the rest of the path is added to `to`. */
export interface Alias {
  readonly from: UrlMatch;
  readonly to: Text;
  /** Everything in it is a CGI program. */
  readonly isScripts: boolean;
  /** Whether those programs can be run. Otherwise they are closed. */
  readonly runsCgi?: boolean;
}

/** `ProxyPass` and `ProxyPassMatch`. After a prefix, the rest of the path is added to `url`. */
export interface ProxyRule {
  readonly from: UrlMatch;
  readonly to:
    | { readonly kind: "excluded" }
    /** `http`, `https` or `balancer`. A socket is the host `unix:/path:`, with that closing colon. */
    | { readonly kind: "http"; readonly url: Text; /** `nocanon` */ readonly keepsEscapes?: boolean }
    /** PHP-FPM, for scripts in the document root. */
    | { readonly kind: "php"; readonly address: string }
    /** A protocol that no target speaks, such as AJP. */
    | { readonly kind: "untranslatable" };
}
