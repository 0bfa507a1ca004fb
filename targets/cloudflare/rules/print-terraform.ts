import type { Phase, RulesDocument } from "./document.js";

const RESOURCE_NAMES: Readonly<Record<Phase, string>> = {
  http_request_dynamic_redirect: "redirects",
  http_request_transform: "rewrites",
  http_request_firewall_custom: "blocks",
  http_request_redirect: "bulk_redirects",
  http_request_cache_settings: "cache",
  http_response_headers_transform: "response_headers",
};

/** HCL that is written as it stands. */
class Code {
  constructor(readonly source: string) {}
}

function quote(text: string): string {
  const escaped = text
    .replace(/["\\]/g, "\\$&")
    .replace(/\p{Cc}/gu, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .replace(/([$%])\{/g, "$1$1{");
  return `"${escaped}"`;
}

function printValue(value: unknown, indent: string): string {
  if (value instanceof Code) return value.source;
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  if (Array.isArray(value))
    return `[\n${value.map((item) => `${inner}${printValue(item, inner)},\n`).join("")}${indent}]`;
  const entries = Object.entries(value).map(([key, item]) => ({
    key: /^(?!for$)[a-z_]+$/.test(key) ? key : quote(key),
    source: printValue(item, inner),
  }));
  // As `terraform fmt` does, line up each run of one-line attributes.
  const isBlock = entries.map(({ source }) => source.includes("\n"));
  const lines = entries.map(({ key, source }, at) => {
    const end = isBlock.indexOf(true, at);
    const run = entries.slice(isBlock.lastIndexOf(true, at) + 1, end < 0 ? undefined : end);
    return `${inner}${key.padEnd(Math.max(0, ...run.map((entry) => entry.key.length)))} = ${source}\n`;
  });
  return `{\n${lines.join("")}${indent}}`;
}

const block = (head: string, body: object): string => `${head} ${printValue(body, "")}\n`;

const HEADER = `# Each ruleset takes over its whole phase, so add the rules that you already have there.
terraform {
  required_providers {
    cloudflare = {
      source  = "cloudflare/cloudflare"
      version = "~> 5"
    }
  }
}
`;

export function printTerraform({ rulesets, lists }: RulesDocument): string {
  const account = { account_id: new Code("var.account_id") };
  const variables = ["zone_id", ...(lists.length > 0 ? ["account_id"] : [])];
  return [
    HEADER,
    ...variables.map((name) => block(`variable "${name}"`, { type: new Code("string") })),
    ...lists.map((list) => block(`resource "cloudflare_list" "${list.name}"`, { ...account, ...list })),
    ...rulesets.map(({ phase, rules }) => {
      const name = `a2n_${RESOURCE_NAMES[phase]}`;
      const owner =
        phase === "http_request_redirect"
          ? {
              depends_on: new Code(`[${lists.map((list) => `cloudflare_list.${list.name}`).join(", ")}]`),
              ...account,
              kind: "root",
            }
          : { zone_id: new Code("var.zone_id"), kind: "zone" };
      return block(`resource "cloudflare_ruleset" "${name}"`, { ...owner, name, phase, rules });
    }),
  ].join("\n");
}
