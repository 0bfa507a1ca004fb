import { TRIAL_FOLDER, type TrialPort } from "../../../src/built-in.js";
import { block, directive, type Directive, type Node } from "../tree/tree.js";

const asCaddy = (script: string): string => `sudo -u caddy sh -c 'cd ${TRIAL_FOLDER} && ${script}'`;

// Caddy keeps state under the user's home, and would write its log to the terminal for as long as it runs.
const START =
  "HOME=$PWD XDG_CONFIG_HOME=$PWD XDG_DATA_HOME=$PWD caddy start --config Caddyfile --adapter caddyfile " +
  "--pidfile caddy.pid >caddy.log 2>&1 || { cat caddy.log; exit 1; }";

export const TRIAL_COMMANDS: { start: string; stop: string } = {
  start: `sudo chown -hR caddy ${TRIAL_FOLDER} && ${asCaddy(START)}`,
  stop: asCaddy('kill "$(cat caddy.pid)"'),
};

const isNamed = (node: Node, ...names: readonly string[]): node is Directive =>
  node.kind === "directive" && names.some((name) => name === node.words[0]);

function withOwnLog(node: Node): Node {
  if (node.kind === "group") return { ...node, nodes: node.nodes.map(withOwnLog) };
  return isNamed(node, "log") ? block(["log"], [directive("output", "file", "access.log")]) : node;
}

/** A block for each of its addresses' ports, since each may have another address to bind. */
function movedSite({ words, body = [] }: Directive, ports: readonly TrialPort[]): Node[] {
  const bound = body.find((node) => isNamed(node, "bind"))?.words[1];
  const prefixes = typeof bound === "string" ? [`${bound}:`] : ["", "[::]:"];
  const addresses = words.flatMap((word) => {
    const [, scheme, name = "", written] =
      (typeof word === "string" && /^(?:(https?):\/\/)?(.*?)(?::(\d+))?,?$/.exec(word)) || [];
    const port = written ?? (scheme === "https" ? "443" : "80");
    const [trial] = prefixes.flatMap((prefix) => ports.filter(({ socket }) => socket === prefix + port));
    return trial
      ? { at: trial.address, url: `${trial.usesTls ? "https" : "http"}://${name}:${trial.port}` }
      : [];
  });
  const inside = body.filter((node) => !isNamed(node, "bind")).map(withOwnLog);
  return [...new Set(addresses.map(({ at }) => at))].map((address) => {
    const urls = addresses.filter(({ at }) => at === address).map(({ url }) => url);
    const head = urls.map((url, place) => (place < urls.length - 1 ? `${url},` : url));
    return block(head, [directive("bind", address), ...inside]);
  });
}

const movedSites = (nodes: readonly Node[], ports: readonly TrialPort[]): Node[] =>
  nodes.flatMap((node): Node[] => {
    if (node.kind === "group") return [{ ...node, nodes: movedSites(node.nodes, ports) }];
    const [first] = node.words;
    return node.body && typeof first === "string" && /^(?:https?:\/\/|:\d)/.test(first)
      ? movedSite(node, ports)
      : [node];
  });

/** The same config on the trial's ports, with no admin port and its logs in the working folder. */
export function forTrial(nodes: readonly Node[], ports: readonly TrialPort[], isMain: boolean): Node[] {
  if (!isMain) return movedSites(nodes, ports);
  const global = nodes.find(
    (node): node is Directive => node.kind === "directive" && node.words.length === 0,
  );
  const kept = (global?.body ?? []).filter((node) => !isNamed(node, "http_port", "https_port", "admin"));
  const rest = nodes.filter((node) => node !== global);
  return [block([], [directive("admin", "off"), ...kept]), ...movedSites(rest, ports)];
}
