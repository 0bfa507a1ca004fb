import { splitUrl } from "./fields.js";

function matches({ source, include_subdomains, subpath_matching }, { scheme, host, path }): boolean {
  if (source.scheme && source.scheme !== scheme) return false;
  if (host !== source.host && !(include_subdomains && host.endsWith(`.${source.host}`))) return false;
  return path === source.path || (subpath_matching && path.startsWith(source.path.replace(/\/?$/, "/")));
}

const bySpecificity = ({ source: a }, { source: b }) =>
  b.path.length - a.path.length || b.host.length - a.host.length || Number(!a.scheme) - Number(!b.scheme);

export const withQuery = (target: string, query: string) =>
  query ? target.replace(/(?:\?[^#]*)?(?=#|$)/, () => `?${query}`) : target;

/** Gives the redirect that a list has for a URL, if any. */
export function bulkRedirects({ items }) {
  const entries = items
    .map(({ redirect }) => ({ ...redirect, source: splitUrl(redirect.source_url) }))
    .sort(bySpecificity);
  return (fullUrl: string) => {
    const url = splitUrl(fullUrl);
    const entry = entries.find((one) => matches(one, url));
    if (!entry) return undefined;
    const suffix = entry.preserve_path_suffix === false ? "" : url.path.slice(entry.source.path.length);
    const target = entry.target_url.replace(/^[^?#]*/, (base) =>
      suffix ? `${base.replace(/\/$/, "")}/${suffix.replace(/^\//, "")}` : base,
    );
    const location = withQuery(target, entry.preserve_query_string ? url.query : "");
    return { status: entry.status_code ?? 301, headers: { location } };
  };
}
