import { defineDiagnostics } from "../../src/built-in.js";
import type { StayReason } from "./edge.js";

export const STAY_REASONS: Readonly<Record<StayReason, string>> = {
  disk: "It depends on what is on disk, which the edge cannot see.",
  login: "It needs a login, and the edge has no password file.",
  "earlier-rule": "An earlier rule that cannot move could take the same requests.",
  "error-page": "Its answer is one of the site's own error pages.",
  "script-sees-url": "Behind a rewrite at the edge, a script would find the new URL in REQUEST_URI.",
  "later-pass": "Other rules would treat the rewritten URL differently if it came from the edge.",
  proxy: "It hands the request to a back end.",
  "origin-only": "It reads or does something that only Apache can.",
};

export const BEYOND_A_WORKER = "A Worker cannot decide it exactly as Apache does.";

export const cloudflareDiagnostics = defineDiagnostics({
  "cloudflare-stays": {
    severity: "note",
    summary: "A line is left to the origin, wholly or for some requests.",
    message: (reason: string) => `This stays at the origin. ${reason}`,
    advice: "Keep it in Apache's config.",
  },
  "cloudflare-rewrite-stays": {
    severity: "warning",
    summary: "A rewrite is left to the origin, which must see the URL that the visitor asked for.",
    message: (count: number) =>
      `${count > 1 ? `This rewrite and ${count - 1} more stay` : "This rewrite stays"} at the origin. Behind a rewrite at the edge, Apache would see only the new URL: scripts that read REQUEST_URI would break, and a THE_REQUEST guard would redirect in a loop.`,
    advice: "Keep the rewrites in Apache's config, and do not copy them to Cloudflare by hand.",
  },
  "cloudflare-pages-unprotected": {
    severity: "warning",
    harm: "opening",
    summary: "`_redirects` can neither refuse a request nor ask for a login.",
    message: (what: string) =>
      `_redirects cannot ${what}, so every uploaded file that this line guards is public.`,
    advice: "Do not upload those files, or guard them with a WAF rule or Cloudflare Access.",
  },
  "cloudflare-pages-left-out": {
    severity: "warning",
    summary: "`_redirects` and `_headers` cannot say a line, and there is no origin to leave it to.",
    message: (reason: string) => `The files for Pages leave this out, wholly or in part. ${reason}`,
    advice: "Say it with a plain path, or keep an origin and use --format worker.",
  },
  "cloudflare-pages-https": {
    severity: "warning",
    summary: "`_redirects` cannot tell HTTP from HTTPS, so it is written for HTTPS alone.",
    message: () => "_redirects cannot redirect HTTP to HTTPS, so it is written for HTTPS requests alone.",
    advice: 'Turn on "Always Use HTTPS" for the zone.',
  },
  "cloudflare-pages-one-site": {
    severity: "warning",
    summary: "`_redirects` and `_headers` describe one host, and the input has several.",
    message: (name: string) => `The files for Pages describe one host, ${name}, so they leave this one out.`,
    advice: "Choose the host with --server-name, and convert once for each.",
  },
});
