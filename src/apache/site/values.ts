import type { Origin } from "../../flow/condition.js";
import type { Text } from "../../flow/text.js";

export interface Assignment {
  readonly name: string;
  /** `null` removes the variable. */
  readonly value: Text | null;
}

export type Handler =
  /** `default-handler`, or a name that no module claims. `isParsed` is for `server-parsed`. */
  | { readonly kind: "file"; readonly isParsed?: boolean | undefined }
  /** `address` is PHP-FPM's, where the config names it. */
  | { readonly kind: "php"; readonly address?: string | undefined }
  /** A CGI program, which runs only under `ScriptAlias` or `Options ExecCGI`. */
  | { readonly kind: "cgi" }
  /** mod_status's page. */
  | { readonly kind: "status" }
  /** It runs code in a way that the target cannot. The source must not be served. */
  | { readonly kind: "untranslatable" }
  /** `SetHandler none`: the choice goes back to the file's extensions. */
  | { readonly kind: "none" };

export interface Stated<Value> {
  readonly value: Value;
  /** Absent for Apache's stock config. */
  readonly origin?: Origin | undefined;
}
