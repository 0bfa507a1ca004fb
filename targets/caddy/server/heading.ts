import { assumptions, type Host, type TargetContext } from "../../../src/built-in.js";
import { hasAutomaticHttps } from "./index.js";

/** What the output takes for granted, for the comment at its top. */
export function describeAssumptions(context: TargetContext, hosts: readonly Host[]): string[] {
  const { options, assumed } = context;
  if (options.layout === "snippet") {
    // Unlike the site's names and certificate, its root is part of a snippet.
    const relevant = new Set([...assumed].filter((name) => name === "root" || name === "php"));
    return assumptions({ ...context, options: { ...options, layout: "site" }, assumed: relevant }, hosts);
  }
  if (!hosts.some((host) => hasAutomaticHttps(host, context))) return assumptions(context, hosts);
  return [
    "Caddy obtains the certificate, and redirects HTTP to HTTPS. To prevent that, give --listen or --tls-cert.",
    ...assumptions(
      { ...context, assumed: new Set([...assumed].filter((name) => name !== "tlsCert")) },
      hosts,
    ),
  ];
}
