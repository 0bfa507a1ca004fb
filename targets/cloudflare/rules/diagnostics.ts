import { defineDiagnostics } from "../../../src/built-in.js";

export const rulesDiagnostics = defineDiagnostics({
  "cloudflare-plan-limit": {
    severity: "warning",
    summary: "The Cloudflare plan has too few rules, or too few features, for all that could move.",
    message: (plan: string, count: number) =>
      `On the ${plan} plan, ${count === 1 ? "1 line stays" : `${count} lines stay`} at the origin that a larger plan would take.`,
    advice: "Keep them in Apache's config, pass a larger --plan, or use --format worker.",
  },
  "cloudflare-needs-plan": {
    severity: "note",
    summary: "A line stays at the origin, but a larger Cloudflare plan would take it.",
    message: (what: string, plan: string) =>
      `This ${what} stays at the origin. It would fit with --plan ${plan}.`,
    advice: "Keep it in Apache's config, or use that plan or --format worker.",
  },
  "cloudflare-needs-worker": {
    severity: "note",
    summary: "A line stays at the origin because Cloudflare's rules cannot say it on any plan.",
    message: (what: string) =>
      `This ${what} stays at the origin: Cloudflare's rules cannot say it, or cannot tell its requests from another line's.`,
    advice: "Keep it in Apache's config, or use --format worker.",
  },
  "cloudflare-needs-names": {
    severity: "note",
    summary: "Bulk Redirects need the site's host names.",
    message: () =>
      "These redirects could go into a Bulk Redirects list, but a list needs the site's host names.",
    advice: "Pass each name with --server-name.",
  },
});
