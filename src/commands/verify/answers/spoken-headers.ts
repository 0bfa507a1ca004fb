import type { Flow } from "../../../flow/flow.js";

/** These differ from one answer or one server to the next, whatever the config says. */
const UNSTABLE =
  /^(date|expires|last-modified|etag|server|x-powered-by|connection|keep-alive|content-length|transfer-encoding|accept-ranges|location|vary)$/;

/** The response headers that the config sets, changes or removes. `served` names the file, if it was one. */
export function spokenHeaders(flow: Flow | undefined, served = ""): string[] {
  const names = new Set<string>();
  const extension = /^file .*\.(\w+)$/.exec(served)?.[1]?.toLowerCase();
  for (const { response } of flow?.hosts ?? []) {
    for (const { name } of response.headers) names.add(name.toLowerCase());
    if (response.lifetime.some(({ value }) => value?.from === "access")) names.add("cache-control");
    if (extension && response.mediaTypes.some(({ value }) => value.has(extension))) names.add("content-type");
  }
  if (!extension) names.delete("content-type");
  return [...names].filter((name) => !UNSTABLE.test(name)).sort();
}
