const MOVING = [
  "Allow",
  "Deny",
  "Header",
  "Order",
  "Redirect",
  "RedirectMatch",
  "RedirectPermanent",
  "RedirectTemp",
  "Require",
  "RewriteCond",
  "RewriteMap",
  "RewriteRule",
  "ExpiresByType",
  "ExpiresDefault",
];
const SHAPING = [
  "BrowserMatch",
  "BrowserMatchNoCase",
  "<Directory>",
  "<DirectoryMatch>",
  "<Else>",
  "<ElseIf>",
  "ExpiresActive",
  "<Files>",
  "<FilesMatch>",
  "<If>",
  "<Limit>",
  "<LimitExcept>",
  "<Location>",
  "<LocationMatch>",
  "<RequireAll>",
  "<RequireAny>",
  "<RequireNone>",
  "RewriteBase",
  "RewriteEngine",
  "ServerAlias",
  "ServerName",
  "SetEnvIf",
  "SetEnvIfExpr",
  "SetEnvIfNoCase",
  "<VirtualHost>",
];

/** For the directive reference: the directives that do not simply stay at the origin. */
export const cloudflareReach: Readonly<Record<string, string>> = Object.fromEntries([
  ...MOVING.map((name) => [name, "Moves"] as const),
  ...SHAPING.map((name) => [name, "Shapes what moves"] as const),
]);

/** The directives that each of this target's warnings can be about. One that can be about any line names none. */
export const cloudflareGaps: Readonly<Record<string, readonly string[]>> = {
  "cloudflare-pages-https": ["Redirect", "RewriteRule"],
  "cloudflare-pages-left-out": [],
  "cloudflare-pages-one-site": ["<VirtualHost>"],
  "cloudflare-pages-unprotected": ["Deny", "Require", "RewriteRule"],
  "cloudflare-plan-limit": [],
  "cloudflare-rewrite-stays": ["RewriteRule"],
};
