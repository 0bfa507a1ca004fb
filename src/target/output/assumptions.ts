import { describeAssumptions } from "../../flow/assumptions.js";
import type { Handler, Host } from "../../flow/flow.js";
import { hasPrograms } from "../../flow/programs.js";
import type { TargetContext } from "../target.js";
import { withFolders } from "../../flow/inspect.js";

const runsOn = (handler: Handler, address: string): boolean =>
  handler.kind === "php" && handler.address === address;

/** The defaults that shaped the output, for its heading. A server's config states its own, and so has few. */
export function assumptions({ options, assumed, php }: TargetContext, hosts: readonly Host[]): string[] {
  const isStated = hosts.some(({ server }) => server.origin !== undefined);
  const ownsServer = options.layout !== "snippet" && !isStated;
  const usesPhp =
    (!isStated && !php) ||
    hosts.some(({ serving }) => serving.handler.some(({ value }) => runsOn(value, options.php)));
  const usesCgi = hosts.flatMap(withFolders).some(hasPrograms);
  const accidents = describeAssumptions(hosts.flatMap((host) => host.assumptions?.stated ?? []));
  const said = [
    ...(ownsServer && assumed.has("root") ? [`the files are in ${options.root} (--root)`] : []),
    ...(ownsServer && assumed.has("serverNames")
      ? ["the site answers to any host name (--server-name)"]
      : []),
    ...(ownsServer && assumed.has("tlsCert") ? ["there is no HTTPS (--tls-cert, --tls-key)"] : []),
    ...(usesPhp && assumed.has("php") ? [`PHP-FPM listens on ${options.php} (--php)`] : []),
    ...(php ? ["PHP-FPM runs the pools that a2n wrote with this file"] : []),
    ...(usesCgi ? [`fcgiwrap, which the CGI programs need, listens on ${options.cgi} (--cgi)`] : []),
    ...accidents,
  ];
  return said.length > 0
    ? [
        accidents.length > 0 ? "Assumed (--exact assumes nothing of your pages):" : "Assumed:",
        ...said.map((line) => `  ${line}`),
      ]
    : [];
}
