export type Value = { readonly value: string } | { readonly expression: string };

export type Phase =
  | "http_request_dynamic_redirect"
  | "http_request_transform"
  | "http_request_firewall_custom"
  | "http_request_redirect"
  | "http_request_cache_settings"
  | "http_response_headers_transform";

export type HeaderOperation =
  { readonly operation: "set"; readonly value: string } | { readonly operation: "remove" };

export type RuleAction =
  | {
      readonly action: "redirect";
      readonly action_parameters:
        | { from_value: { status_code: number; target_url: Value; preserve_query_string: boolean } }
        | { from_list: { name: string; key: string } };
    }
  | {
      readonly action: "block";
      readonly action_parameters?: {
        response: { status_code: number; content_type: string; content: string };
      };
    }
  | {
      readonly action: "rewrite";
      readonly action_parameters:
        { uri: { path: Value; query?: Value } } | { headers: Record<string, HeaderOperation> };
    }
  | {
      readonly action: "set_cache_settings";
      readonly action_parameters: { browser_ttl: { mode: "respect_origin" } };
    };

export type Rule = {
  readonly ref: string;
  readonly description: string;
  readonly expression: string;
} & RuleAction;

export interface ListRedirect {
  readonly source_url: string;
  readonly target_url: string;
  readonly status_code: number;
  readonly preserve_query_string: boolean;
  readonly include_subdomains: boolean;
  readonly subpath_matching: boolean;
  readonly preserve_path_suffix: boolean;
}

export interface RedirectList {
  readonly name: string;
  readonly kind: "redirect";
  readonly items: readonly { readonly redirect: ListRedirect }[];
}

/** Each part is what Cloudflare's Rulesets or Lists API takes. */
export interface RulesDocument {
  readonly rulesets: readonly { readonly phase: Phase; readonly rules: readonly Rule[] }[];
  readonly lists: readonly RedirectList[];
}

export const printRules = (document: RulesDocument): string => `${JSON.stringify(document, null, 2)}\n`;
